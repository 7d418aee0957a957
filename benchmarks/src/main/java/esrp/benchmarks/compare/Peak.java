package esrp.benchmarks.compare;

import esrp.benchmarks.rig.Load;
import esrp.benchmarks.rig.Proxy;
import esrp.benchmarks.rig.Region;
import esrp.benchmarks.rig.Region.Traffic;
import esrp.benchmarks.rig.Tally;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Finds the highest rate at which no call is lost and no message has to be sent again: by doubling, then halving. */
final class Peak {
    private static final double PRECISION = 0.05;
    /** A generator that falls further behind its schedule than this has not offered the rate. */
    private static final double SLACK = 1.02;
    /** After a failed trial, the proxy is left to repeat and forget its unfinished transactions. */
    private static final Duration RECOVERY = Duration.ofSeconds(35);

    private Peak() {}

    static List<Sample> find(Subject subject, Region region, Options options) throws IOException, InterruptedException {
        Proxy proxy = subject.start(region, options);
        Load load = new Load(region, Traffic.MAIN);
        load.start(proxy.port(), options.rate, options.rate * options.warmUp).finish();
        Sample best = new Sample(subject).with(Figure.PEAK_RATE, 0);
        int passed = 0;
        int failed = Integer.MAX_VALUE;
        boolean recovered = true;
        for (int rate = options.rate; failed - passed > Math.max(10, PRECISION * passed); ) {
            if (!recovered) Thread.sleep(RECOVERY.toMillis());
            Duration before = proxy.process().cpu();
            Tally tally = load.start(proxy.port(), rate, rate * options.seconds).finish();
            Duration cpu = proxy.process().cpu().minus(before);
            System.err.printf(
                    "  %,d calls/s: %,d lost, %,d messages sent again, offered in %.1f s%n",
                    rate, tally.lost(), tally.resent(), tally.offeringSeconds());
            recovered = tally.lost() == 0;
            if (tally.lost() + tally.resent() == 0 && tally.offeringSeconds() <= SLACK * options.seconds) {
                passed = rate;
                best = new Sample(subject)
                        .with(Figure.PEAK_RATE, rate)
                        .withCpu(Figure.CPU, cpu, tally.completed())
                        .with(Figure.PROXY_BUSY, cpu.toMillis() / 10.0 / tally.seconds())
                        .with(Figure.LOAD_BUSY, 100 * tally.cpuSeconds() / tally.seconds())
                        .withMemory(Figure.PEAK_RESIDENT, proxy.process().peakResidentBytes());
            } else {
                failed = rate;
            }
            rate = failed == Integer.MAX_VALUE ? 2 * passed : (passed + failed) / 2;
        }
        return List.of(best);
    }
}
