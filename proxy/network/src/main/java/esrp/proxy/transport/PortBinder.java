package esrp.proxy.transport;

import esrp.proxy.config.ListenAddress;
import esrp.proxy.lane.Io;
import esrp.proxy.lane.Lanes;
import esrp.proxy.wire.Transport;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.channel.unix.UnixChannel;
import io.netty.channel.unix.UnixChannelOption;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Opens the listening sockets. None is read until its handlers are in place. */
final class PortBinder {
    /** About a third of a second of input at 3,000 calls a second, so that a pause loses nothing. */
    private static final int UDP_BUFFER_BYTES = 4 << 20;

    private static final int ACCEPT_QUEUE = 4096;

    private final Lanes lanes;
    private final TransportMetrics metrics;
    private final List<BoundPort> bound = new ArrayList<>();

    PortBinder(Lanes lanes, TransportMetrics metrics) {
        this.lanes = lanes;
        this.metrics = metrics;
    }

    /** Binds all or none. */
    List<BoundPort> bind(List<ListenAddress> all) throws IOException {
        for (ListenAddress listen : all) {
            try {
                if (all.stream().noneMatch(other -> covers(other, listen))) bound.add(bind(listen, all));
            } catch (IOException | RuntimeException e) {
                bound.forEach(port -> close(port.channels()));
                throw new IOException("cannot listen on " + listen + ": " + Io.reason(e), e);
            }
        }
        return bound;
    }

    static void close(List<Channel> channels) {
        for (Channel channel : channels) {
            if (channel.isOpen()) channel.close().awaitUninterruptibly();
        }
    }

    /** {@code [::]} receives IPv4 too, so {@code 0.0.0.0} beside it is neither needed nor possible. */
    private static boolean covers(ListenAddress wide, ListenAddress narrow) {
        return wide.transport() == narrow.transport()
                && wide.address().getPort() == narrow.address().getPort()
                && wide.address().getAddress() instanceof Inet6Address v6
                && v6.isAnyLocalAddress()
                && narrow.address().getAddress() instanceof Inet4Address v4
                && v4.isAnyLocalAddress();
    }

    private BoundPort bind(ListenAddress listen, List<ListenAddress> all) throws IOException {
        InetSocketAddress address = listen.address();
        if (address.getPort() == 0 && !bound.isEmpty() && listen.transport() != Transport.TLS) {
            // UDP and TCP share a number where they can, as peers expect (RFC 3261 §18.2.1).
            int sibling = bound.get(bound.size() - 1).address().getPort();
            boolean isSpokenFor = all.stream()
                    .anyMatch(other -> other.address().getPort() == sibling
                            && other.transport().isStream()
                                    == listen.transport().isStream());
            try {
                return bind(listen.transport(), new InetSocketAddress(address.getAddress(), isSpokenFor ? 0 : sibling));
            } catch (IOException taken) {
                return bind(listen.transport(), address);
            }
        }
        return bind(listen.transport(), address);
    }

    private BoundPort bind(Transport transport, InetSocketAddress address) throws IOException {
        if (transport == Transport.UDP) return bindDatagrams(address);
        Channel server = lanes.io().serverChannel(address.getAddress());
        server.config().setOption(ChannelOption.SO_BACKLOG, ACCEPT_QUEUE);
        return new BoundPort(transport, bind(server, 0, address), List.of(server));
    }

    private BoundPort bindDatagrams(InetSocketAddress wanted) throws IOException {
        // A plain socket goes first even with several lanes. It is refused if anyone holds the port, as another
        // proxy's will be, where SO_REUSEPORT alone would let two proxies split the calls between them.
        Channel alone = datagramChannel(lanes.io(), wanted);
        InetSocketAddress address = bind(alone, 0, wanted);
        checkReceiveBuffer(alone, address);
        // Now that the port is known to be free, further sockets of this process may join it.
        if (!share(alone) || lanes.count() == 1) return new BoundPort(Transport.UDP, address, List.of(alone));
        close(List.of(alone));
        // NIO lets go of a socket at the selector's next pass.
        lanes.get(0).loop().schedule(() -> {}, 1, TimeUnit.MILLISECONDS).awaitUninterruptibly();
        List<Channel> channels = new ArrayList<>();
        try {
            for (int lane = 0; lane < lanes.count(); lane++) {
                Channel channel = datagramChannel(lanes.io(), address);
                share(channel);
                bind(channel, lane, address);
                channels.add(channel);
            }
        } catch (IOException e) {
            close(channels);
            throw e;
        }
        return new BoundPort(Transport.UDP, address, List.copyOf(channels));
    }

    static Channel datagramChannel(Io io, InetSocketAddress address) {
        Channel channel = io.datagramChannel(address.getAddress());
        channel.config().setOption(ChannelOption.SO_RCVBUF, UDP_BUFFER_BYTES);
        channel.config().setOption(ChannelOption.SO_SNDBUF, UDP_BUFFER_BYTES);
        return channel;
    }

    private InetSocketAddress bind(Channel channel, int lane, InetSocketAddress address) throws IOException {
        channel.config().setAutoRead(false);
        lanes.get(lane).loop().register(channel).syncUninterruptibly();
        ChannelFuture binding = channel.bind(address).awaitUninterruptibly();
        if (!binding.isSuccess()) {
            close(List.of(channel));
            throw new IOException(binding.cause().getMessage(), binding.cause());
        }
        return new InetSocketAddress(address.getAddress(), ((InetSocketAddress) channel.localAddress()).getPort());
    }

    private void checkReceiveBuffer(Channel channel, InetSocketAddress address) {
        int granted = channel.config().getOption(ChannelOption.SO_RCVBUF);
        metrics.receiveBufferBytes.set(granted);
        if (granted >= UDP_BUFFER_BYTES) return;
        LoggerFactory.getLogger(PortBinder.class)
                .warn(
                        "UDP port {} has a receive buffer of only {} bytes, so a burst may be dropped;"
                                + " raise it with: sysctl -w net.core.rmem_max={}",
                        address.getPort(),
                        granted,
                        UDP_BUFFER_BYTES);
    }

    /** Lets other sockets of this user bind the same port. Returns false if the system cannot. */
    static boolean share(Channel socket) {
        ChannelOption<Boolean> reusePort = socket instanceof UnixChannel
                ? UnixChannelOption.SO_REUSEPORT
                : NioChannelOption.of(StandardSocketOptions.SO_REUSEPORT);
        return socket.config().setOption(reusePort, true);
    }
}
