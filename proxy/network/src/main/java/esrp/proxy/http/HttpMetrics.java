package esrp.proxy.http;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.atomic.AtomicInteger;

/** One server's meters. They are made apart from the server, so that they exist when it is not configured. */
public final class HttpMetrics {
    final AtomicInteger connections = new AtomicInteger();
    final Counter closedIdle;
    final Counter closedForRoom;
    private final Counter[] responses = new Counter[4];

    public HttpMetrics(MeterRegistry registry, String server) {
        Gauge.builder("esrp.http.connections", connections::get)
                .description("Open connections to one of the proxy's HTTP servers")
                .tag("server", server)
                .register(registry);
        closedIdle = closed(registry, server, "idle");
        closedForRoom = closed(registry, server, "limit");
        for (int i = 0; i < responses.length; i++) {
            responses[i] = Counter.builder("esrp.http.responses")
                    .description("Responses from one of the proxy's HTTP servers")
                    .tags("server", server, "status", (i + 2) + "xx")
                    .register(registry);
        }
    }

    void responded(int status) {
        responses[Math.max(2, Math.min(5, status / 100)) - 2].increment();
    }

    private static Counter closed(MeterRegistry registry, String server, String reason) {
        return Counter.builder("esrp.http.connections.closed")
                .description("HTTP connections that the proxy closed to keep within a limit")
                .tags("server", server, "reason", reason)
                .register(registry);
    }
}
