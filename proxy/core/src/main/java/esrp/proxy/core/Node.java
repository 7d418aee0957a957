package esrp.proxy.core;

import esrp.proxy.call.Journal;
import esrp.proxy.classify.DialStrings;
import esrp.proxy.classify.Directory;
import esrp.proxy.classify.RecentCallers;
import esrp.proxy.classify.Transfers;
import esrp.proxy.config.Config;
import esrp.proxy.dialog.DialogMeters;
import esrp.proxy.dialog.RouteSigner;
import esrp.proxy.forward.CallMeters;
import esrp.proxy.select.Farm;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;

/** What all lanes of one proxy share. It outlives reloads. */
public final class Node {
    final Config config;
    final byte[] signingKey;
    final long seed;
    final Clock clock;
    final Journal journal;
    final Directory directory;
    final CallMeters callMeters;
    final DialogMeters dialogMeters;
    final CoreMeters meters;

    private volatile boolean ready;

    public Node(Config config, byte[] signingKey, Clock clock, MeterRegistry registry, Journal journal) {
        this.config = config;
        this.signingKey = signingKey.clone();
        this.seed = new RouteSigner(signingKey).deriveSeed();
        this.clock = clock;
        this.journal = journal;
        this.callMeters = new CallMeters(registry);
        this.dialogMeters = new DialogMeters(registry);
        this.meters = new CoreMeters(registry);
        RecentCallers callers = new RecentCallers(() -> meters.limits.increment(CoreMeters.Limit.RECENT_CALLERS));
        this.directory = new Directory(new DialStrings(), callers, new Transfers(), new Farm(config, registry));
        directory.dialStrings().configure(config.dialStrings());
        Gauge.builder("esrp.recent.callers", callers::size)
                .description("Callers remembered for callbacks.")
                .register(registry);
    }

    /** Takes a new configuration's queues and dial strings. Each lane then needs its {@link Setup}. */
    public void configure(Config next) {
        directory.farm().configure(next);
        directory.dialStrings().configure(next.dialStrings());
    }

    public Directory directory() {
        return directory;
    }

    public Farm farm() {
        return directory.farm();
    }

    public DialStrings dialStrings() {
        return directory.dialStrings();
    }

    /** Sets whether OPTIONS gets 200. Calls are routed either way. */
    public void setReady(boolean ready) {
        this.ready = ready;
    }

    public boolean isReady() {
        return ready;
    }

    /** The calls that have no final response yet. */
    public long callsInSetUp() {
        return callMeters.inSetUp();
    }
}
