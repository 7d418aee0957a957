package esrp.benchmarks.drill;

import esrp.benchmarks.rig.Child;
import esrp.benchmarks.rig.Esrp;
import esrp.benchmarks.rig.Load;
import esrp.benchmarks.rig.Region;
import esrp.benchmarks.rig.Region.Traffic;
import esrp.benchmarks.rig.Sipp;
import esrp.benchmarks.rig.Tally;
import java.io.IOException;
import java.time.Duration;

/**
 * Finds the rate that the proxy can serve, and offers three times that. The flood comes from the load generator, since
 * SIPp has neither the rate nor RFC 7339. The quiet source and the long calls are SIPp's.
 */
final class Overload {
    private static final int WARM_UP_RATE = 6_000;
    private static final int WARM_UP_ROUNDS = 2;
    private static final int TRIAL_SECONDS = 3;
    /** A trial whose last call ends this much late has only queued its calls, and not kept up. */
    private static final double LATE_SECONDS = 0.3;

    private static final int FLOOD_SECONDS = 15;
    private static final int CALM_SECONDS = 4;
    private static final int QUIET_RATE = 20;
    private static final int LONG_CALLS = 200;

    private final Region region;
    private final Report report;
    private final Esrp esrp;

    private Overload(Region region, Report report, Esrp esrp) {
        this.region = region;
        this.report = report;
        this.esrp = esrp;
    }

    static void run(Region region, Report report, int cpuPercent) throws IOException, InterruptedException {
        Overload drill = new Overload(region, report, new Esrp(region));
        Child process = drill.esrp.start().process();
        Sipp.psap(region, region.psapPort(Traffic.SIDE));
        try (CpuCap cap = new CpuCap(process)) {
            drill.warmUp(cap, cpuPercent);
            report.heading("With " + cpuPercent + "% of a core");
            int peak = drill.findPeak(120 * cpuPercent);
            report.figure("peak, with no call lost, repeated or late", "%,d calls/s", peak);
            drill.flood("obeying RFC 7339", drill.obeying(), peak);
            drill.flood("ignoring RFC 7339", drill.ignoring(), peak);
        }
    }

    /**
     * Floods under the cap show the JVM every path, and spells without it let the JVM compile them. Compiling during the
     * measurement would understate the peak.
     */
    private void warmUp(CpuCap cap, int cpuPercent) throws IOException, InterruptedException {
        offer(obeying(), WARM_UP_RATE, 4);
        for (int round = 0; round < WARM_UP_ROUNDS; round++) {
            cap.limitTo(cpuPercent);
            offer(round == 0 ? obeying() : ignoring(), 300 * cpuPercent, 3);
            cap.limitTo(100);
            offer(obeying(), WARM_UP_RATE, 8);
            offer(ignoring(), WARM_UP_RATE, 8);
        }
        cap.limitTo(cpuPercent);
    }

    private Load ignoring() {
        return new Load(region, Traffic.MAIN);
    }

    private Load obeying() {
        return ignoring().obeyingOverloadControl();
    }

    private Tally offer(Load load, int rate, int seconds) throws IOException, InterruptedException {
        return load.start(esrp.port(), rate, rate * seconds).finish();
    }

    /** Goes up in steps of 10% until two trials in a row fail, so that one pause does not understate the peak. */
    private int findPeak(int first) throws IOException, InterruptedException {
        int peak = 0;
        for (int rate = first, failures = 0; failures < 2; ) {
            Tally trial = offer(ignoring(), rate, TRIAL_SECONDS);
            if (trial.lastTroubled() < 0 && trial.seconds() <= TRIAL_SECONDS + LATE_SECONDS) {
                peak = rate;
                rate += rate / 10;
                failures = 0;
            } else {
                failures++;
            }
        }
        if (peak > 0) return peak;
        if (first < 100) throw new IOException("the proxy keeps up with no rate; is the machine busy?");
        return findPeak(first / 2);
    }

    private void flood(String manner, Load load, int peak) throws IOException, InterruptedException {
        int calls = 3 * peak * FLOOD_SECONDS;
        int calmRate = peak / 2;
        double kernelDrops = esrp.metric("esrp_transport_udp_dropped_total");
        Sipp.Calls side = new Sipp.Calls(region, Traffic.SIDE);
        Sipp talking = side.talking(Duration.ofSeconds(FLOOD_SECONDS / 2)).start(esrp.port(), LONG_CALLS, LONG_CALLS);
        Thread.sleep(1_500);
        Load.Running running =
                load.followedBy(calmRate, calmRate * CALM_SECONDS).start(esrp.port(), 3 * peak, calls);
        Sipp quiet = new Sipp.Calls(region, Traffic.SIDE).start(esrp.port(), QUIET_RATE, QUIET_RATE * FLOOD_SECONDS);
        Tally end = running.finish();
        Tally flood = running.progress().get(FLOOD_SECONDS - 1);

        double offered = flood.offered() / flood.seconds();
        double served = flood.completed() / flood.seconds();
        double recovery = Math.max(0, (double) (end.lastTroubled() + 1 - calls) / calmRate);
        report.heading("Three times the peak for " + FLOOD_SECONDS + " s: " + manner);
        report.speed(served <= 1.15 * peak, "the peak was not understated", "%b", served <= 1.15 * peak);
        report.speed(offered >= 2.95 * peak, "offered", "%,.0f calls/s", offered);
        report.speed(
                served >= 0.9 * peak,
                "completed, " + manner,
                "%,.0f calls/s, %.0f%% of the peak",
                served,
                100 * served / peak);
        report.figure(
                "withheld, refused with 503, unanswered", "%,d, %,d, %,d", end.withheld(), end.refused(), end.failed());
        report.figure(
                "datagrams that the kernel dropped",
                "%,.0f",
                esrp.metric("esrp_transport_udp_dropped_total") - kernelDrops);
        report.behaviour(
                end.dropped() == 0,
                "answered calls of the flood that were lost",
                "%,d of %,d",
                end.dropped(),
                end.dropped() + end.completed());
        report.behaviour(
                talking.lost() == 0,
                "calls from before the flood that were lost",
                "%d of %d",
                talking.lost(),
                talking.placed());
        report.behaviour(
                quiet.lost() == 0, "calls of a quiet source that were lost", "%d of %d", quiet.lost(), quiet.placed());
        report.speed(recovery <= 2, "recovery, once the rate is half the peak", "%.2f s", recovery);
    }
}
