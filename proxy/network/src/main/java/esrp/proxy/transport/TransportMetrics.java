package esrp.proxy.transport;

import esrp.proxy.metrics.EnumCounter;
import esrp.proxy.wire.Transport;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** What the sockets count. */
final class TransportMetrics {
    /** Why a connection ended. */
    enum Closed {
        BY_PEER,
        ERROR,
        CONNECT_FAILED,
        TLS_FAILED,
        TOO_LARGE,
        BAD_LENGTH,
        UNFINISHED,
        NOT_READING,
        MEMORY_LIMIT,
        SOURCE_LIMIT,
        TOTAL_LIMIT,
        SHUTDOWN
    }

    final EnumCounter<Transport> received;
    final EnumCounter<Transport> sent;
    final EnumCounter<Transport> sendFailures;
    final EnumCounter<Closed> closed;
    final Counter slowConnects;
    final Counter keepAlives;
    final KernelDrops kernelDrops;
    final AtomicInteger connections = new AtomicInteger();
    final AtomicInteger unreachable = new AtomicInteger();
    final AtomicLong bufferedBytes = new AtomicLong();
    final AtomicInteger receiveBufferBytes = new AtomicInteger();

    TransportMetrics(MeterRegistry registry) {
        received = byTransport(registry, "received", "SIP messages read");
        sent = byTransport(registry, "sent", "SIP messages given to a socket");
        sendFailures = byTransport(registry, "send.failures", "SIP messages that could not be sent");
        closed = new EnumCounter<>(
                registry, "esrp.transport.connections.closed", "Connections ended or refused", "reason", Closed.class);
        slowConnects = Counter.builder("esrp.transport.slow.connects")
                .description("Times that a request gave up waiting for a connection")
                .register(registry);
        keepAlives = Counter.builder("esrp.transport.keepalives")
                .description("CRLF and STUN keep-alives read")
                .register(registry);
        kernelDrops = new KernelDrops(registry);
        gauge(registry, "connections", "TCP and TLS connections, open or opening", connections);
        gauge(registry, "unreachable.peers", "Peers whose last connection attempt failed", unreachable);
        gauge(registry, "buffered.bytes", "Memory held for unfinished messages and unsent ones", bufferedBytes);
        gauge(registry, "udp.receive.buffer.bytes", "The receive buffer that the kernel granted", receiveBufferBytes);
    }

    private static EnumCounter<Transport> byTransport(MeterRegistry registry, String name, String help) {
        return new EnumCounter<>(registry, "esrp.transport." + name, help, "transport", Transport.class);
    }

    private static void gauge(MeterRegistry registry, String name, String help, Number value) {
        Gauge.builder("esrp.transport." + name, () -> value).description(help).register(registry);
    }
}
