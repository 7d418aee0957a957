package esrp.proxy.server;

import esrp.proxy.http.Response;
import esrp.proxy.http.Routes;
import esrp.proxy.log.LogSetup;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What monitors ask, without a token. None of it waits for a lane, so it is answered under overload too. */
final class Probes {
    /** A lane that has not run a task for this long is stuck, rather than busy. */
    private static final Duration STUCK = Duration.ofSeconds(10);

    private final Routing routing;
    private final PrometheusMeterRegistry registry;

    // Only the admin server's thread touches these.
    private CompletableFuture<Void> ping = CompletableFuture.completedFuture(null);
    private long pingedAt;

    Probes(Routing routing, PrometheusMeterRegistry registry) {
        this.routing = routing;
        this.registry = registry;
        Runtime jvm = Runtime.getRuntime();
        long started = Instant.now().getEpochSecond();
        gauge("esrp.ready", "1 while /ready says so.", () -> routing.node.isReady() ? 1 : 0);
        gauge("esrp.start.time.seconds", "When the proxy started, since 1970.", () -> started);
        gauge("esrp.heap.used.bytes", "The heap in use, garbage included.", () -> jvm.totalMemory() - jvm.freeMemory());
        gauge("esrp.heap.max.bytes", "The most that the heap may grow to.", jvm::maxMemory);
        LogSetup.countDroppedLines(registry);
    }

    Routes addTo(Routes routes) {
        return routes.get(
                        "/metrics",
                        request -> Response.of(200, "text/plain; version=0.0.4; charset=utf-8", registry.scrape()))
                .get(
                        "/ready",
                        request -> routing.node.isReady()
                                ? Response.text(200, "ready\n")
                                : Response.text(503, "starting or draining\n"))
                .get(
                        "/health",
                        request -> lanesAreRunning()
                                ? Response.text(200, "ok\n")
                                : Response.text(503, "a lane is stuck\n"));
    }

    /** Judges the ping that an earlier request sent, and sends the next. */
    private boolean lanesAreRunning() {
        if (ping.isDone()) {
            ping = routing.onEachLane(core -> {});
            pingedAt = System.nanoTime();
        }
        return System.nanoTime() - pingedAt < STUCK.toNanos();
    }

    private void gauge(String name, String help, Supplier<Number> value) {
        Gauge.builder(name, value).description(help).register(registry);
    }
}
