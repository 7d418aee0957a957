package esrp.proxy.cluster;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Supplier;

/** The cluster's meters, which a lone node has too. */
final class ClusterMetrics {
    final Counter failures;
    final Counter endsReceived;
    final Counter endsDropped;
    final Counter bulletinsDropped;
    volatile boolean connected;
    volatile int liveNodes;
    volatile int deadNodes;

    ClusterMetrics(MeterRegistry registry, boolean configured) {
        failures = Counter.builder("esrp.cluster.failures")
                .description("Exchanges with Redis that failed")
                .register(registry);
        endsReceived = Counter.builder("esrp.cluster.ends.received")
                .description("This node's calls whose BYE passed through another node")
                .register(registry);
        endsDropped = Counter.builder("esrp.cluster.ends.dropped")
                .description("Ends of other nodes' calls that were not passed on, because too many were waiting")
                .register(registry);
        bulletinsDropped = Counter.builder("esrp.cluster.bulletins.dropped")
                .description("News of callers, transfers and links that was not passed between nodes")
                .register(registry);
        Gauge.builder("esrp.cluster.failing", () -> configured && !connected ? 1 : 0)
                .description("1 while Redis is configured and this node counts alone")
                .register(registry);
        nodes(registry, "live", () -> liveNodes);
        nodes(registry, "dead", () -> deadNodes);
    }

    private static void nodes(MeterRegistry registry, String state, Supplier<Number> count) {
        Gauge.builder("esrp.cluster.nodes", count)
                .description("Other nodes whose calls this node counts")
                .tag("state", state)
                .register(registry);
    }
}
