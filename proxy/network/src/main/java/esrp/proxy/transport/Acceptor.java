package esrp.proxy.transport;

import esrp.proxy.transport.TransportMetrics.Closed;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Peer;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.SocketChannel;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Takes a TCP or TLS port's new connections, and deals them to the lanes in turn. */
final class Acceptor extends ChannelInboundHandlerAdapter {
    private final BoundPort port;
    private final List<LaneNetwork> networks;
    private final SharedTransport shared;
    private int next;

    Acceptor(BoundPort port, List<LaneNetwork> networks, SharedTransport shared) {
        this.port = port;
        this.networks = networks;
        this.shared = shared;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object accepted) {
        SocketChannel channel = (SocketChannel) accepted;
        InetSocketAddress local = channel.localAddress();
        InetSocketAddress remote = channel.remoteAddress();
        Closed refusal = Closed.BY_PEER;
        if (local != null && remote != null) {
            Listener listener = shared.paths().listener(port, local.getAddress());
            next = (next + 1) % networks.size();
            Connection connection =
                    new Connection(channel, new Peer(listener, remote, false, null), false, networks.get(next), shared);
            refusal = shared.connections().admit(connection);
            if (refusal == null) {
                connection.start();
                return;
            }
        }
        shared.metrics().closed.increment(refusal);
        channel.unsafe().closeForcibly();
    }

    /** Most likely the process is out of file descriptors. Trying again at once would spin. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        LoggerFactory.getLogger(Acceptor.class)
                .warn("Port {} cannot accept a connection: {}", port.address().getPort(), cause.toString());
        context.channel().config().setAutoRead(false);
        context.executor().schedule(() -> context.channel().config().setAutoRead(true), 1, TimeUnit.SECONDS);
    }
}
