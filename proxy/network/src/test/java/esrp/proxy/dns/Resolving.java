package esrp.proxy.dns;

import esrp.codec.sip.SipUri;
import esrp.proxy.lane.Io;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Peer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;

/** A resolver that asks one loopback port, on a clock that the test moves. */
final class Resolving implements AutoCloseable {
    final AtomicLong now = new AtomicLong();
    final Dns dns;
    final SipResolver resolver;
    private final EventLoopGroup group;

    /** {@code listeners} names the transports that the proxy has, such as "udp tcp". */
    Resolving(Io io, int dnsPort, String listeners) {
        group = new MultiThreadIoEventLoopGroup(1, io.handlers());
        var server = new InetSocketAddress(InetAddress.getLoopbackAddress(), dnsPort);
        dns = new Dns(group.next(), List.of(server), new SimpleMeterRegistry(), now::get);
        SipResolver.Peers peers = (transport, address, name) -> listeners.contains(transport.token())
                ? new Peer(new Listener(transport, "esrp.test", 5060), address, false, name)
                : null;
        resolver = new SipResolver(dns, peers, false);
    }

    String order(String uri, boolean large) {
        return resolver.resolve(SipUri.of(uri), large).join().stream()
                .map(Peer::toString)
                .collect(Collectors.joining(" "));
    }

    @Override
    public void close() {
        dns.close();
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    }
}
