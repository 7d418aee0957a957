package esrp.proxy.simulator;

import java.time.Duration;
import java.util.Locale;

/** The program behind {@code benchmarks/simulate}. */
public final class Simulator {
    private Simulator() {}

    /** Takes {@code CALLS FIRST_SEED} or {@code trace SEED}, and exits with 1 at the first broken invariant. */
    public static void main(String[] arguments) {
        long seed = Long.parseLong(arguments[1]);
        boolean clean = arguments[0].equals("trace")
                ? new Run(seed, new Tally(), System.out::println).play() == null
                : simulate(Long.parseLong(arguments[0]), seed);
        System.exit(clean ? 0 : 1);
    }

    private static boolean simulate(long calls, long firstSeed) {
        Tally tally = new Tally();
        long started = System.nanoTime();
        Invariant.Breach breach = null;
        long runs = 0;
        while (runs * Run.CALLS < calls && breach == null) {
            long seed = firstSeed + runs++;
            breach = new Run(seed, tally, null).play();
            if (breach != null) {
                System.out.println("seed " + seed + " breaks " + breach);
            }
            if (breach == null && runs % 100 == 0) {
                System.err.printf(
                        Locale.ROOT,
                        "%,d calls are clean after %.0f s%n",
                        runs * Run.CALLS,
                        (System.nanoTime() - started) / 1e9);
            }
        }
        System.out.println(tally);
        System.out.printf(
                Locale.ROOT,
                "seeds %d to %d: %s; %.0f s, with %d s of CPU%n",
                firstSeed,
                firstSeed + runs - 1,
                breach == null ? "clean" : "FAILED",
                (System.nanoTime() - started) / 1e9,
                ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toSeconds());
        return breach == null;
    }
}
