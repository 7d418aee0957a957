package esrp.benchmarks.compare;

import esrp.benchmarks.rig.Esrp;
import esrp.benchmarks.rig.Proxy;
import esrp.benchmarks.rig.Region;
import esrp.benchmarks.rig.Region.Traffic;
import esrp.benchmarks.rig.Tally;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Measurements of a proxy that has next to nothing to do. */
final class Quiet {
    private Quiet() {}

    /** CPU with no calls at all, once start-up has had the warm-up's time to settle. */
    static List<Sample> idle(Subject subject, Region region, Options options) throws IOException, InterruptedException {
        Proxy proxy = subject.start(region, options);
        Thread.sleep(1000L * options.warmUp);
        Duration before = proxy.process().cpu();
        Thread.sleep(1000L * options.seconds);
        Duration used = proxy.process().cpu().minus(before);
        return List.of(new Sample(subject)
                .with(Figure.IDLE, used.toMillis() / 10.0 / options.seconds)
                .withMemory(Figure.RESIDENT, proxy.process().residentBytes()));
    }

    /** The latency of the first call after {@code /ready}. The cache is empty, so it includes asking the ECRF. */
    static List<Sample> firstCall(Subject subject, Region region, Options options)
            throws IOException, InterruptedException {
        Esrp esrp = Subject.esrp(region, options);
        long started = System.nanoTime();
        Proxy proxy = esrp.start();
        double startSeconds = (System.nanoTime() - started) / 1e9;
        Tally tally = options.load(subject, region, Traffic.SIDE)
                .timed()
                .start(proxy.port(), 1, 1)
                .finish();
        return List.of(new Sample(subject)
                .with(Figure.FIRST_CALL, tally.latencyMillis(1))
                .with(Figure.START, startSeconds)
                .with(Figure.LOST, tally.lost()));
    }

    /** Latency from the very first call, with an empty cache, at a rate too low to make any code hot. */
    static List<Sample> sparse(Subject subject, Region region, Options options)
            throws IOException, InterruptedException {
        Proxy proxy = subject.start(region, options);
        Tally tally = options.load(subject, region, Traffic.MAIN)
                .timed()
                .start(proxy.port(), options.rate, options.rate * options.seconds)
                .finish();
        return List.of(new Sample(subject)
                .with(Figure.COMPLETED, tally.completed())
                .with(Figure.LOST, tally.lost())
                .withLatency(tally)
                .withMemory(Figure.PEAK_RESIDENT, proxy.process().peakResidentBytes()));
    }
}
