package esrp.proxy.cluster;

import esrp.proxy.call.ActiveCall;
import esrp.proxy.config.ClusterConfig;
import esrp.proxy.journal.RingJournal;
import esrp.proxy.select.Farm;
import esrp.proxy.state.ActiveCalls;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs this node's part in the cluster. Without {@code cluster.redis} it is only its metrics, and has no thread. */
public final class Cluster implements AutoCloseable {
    private static final long EXCHANGE_MILLIS = 250;
    private static final int NAME_BYTES = 8;

    /**
     * What the cluster needs of this node.
     *
     * @param endedElsewhere frees a call whose BYE another node relayed; it is called on the cluster's thread, perhaps
     *     more than once for a call
     */
    public record Local(Farm farm, ActiveCalls calls, Consumer<ActiveCall> endedElsewhere) {}

    private final @Nullable Member member;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("cluster", true));

    private Cluster(@Nullable Member member) {
        this.member = member;
    }

    /** Returns at once, whether Redis is up or not. The lanes must already have their restored calls. */
    public static Cluster start(
            ClusterConfig config,
            StateDir state,
            RingJournal journal,
            Local local,
            Clock clock,
            MeterRegistry registry) {
        String url = config.redis();
        ClusterMetrics metrics = new ClusterMetrics(registry, url != null);
        if (url == null) return new Cluster(null);
        String name = config.node() != null ? config.node() : state.randomText("node-name", NAME_BYTES);
        Member member = new Member(url, name, local, clock, metrics);
        journal.subscribe(member);
        Cluster cluster = new Cluster(member);
        cluster.thread.scheduleWithFixedDelay(member::tick, 0, EXCHANGE_MILLIS, TimeUnit.MILLISECONDS);
        return cluster;
    }

    /** The other nodes go on counting this node's calls, as they would after a crash. Close the journal first. */
    @Override
    public void close() {
        if (member == null || thread.isShutdown()) return;
        thread.execute(member::close);
        thread.shutdown();
        try {
            thread.awaitTermination(3, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
