package esrp.proxy.simulator;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The program behind {@code benchmarks/simulate}. */
public final class Simulator {
    private Simulator() {}

    /** Takes {@code CALLS FIRST_SEED [MOST_FAILURES]} or {@code trace SEED}, and exits with 1 if a seed fails. */
    public static void main(String[] arguments) {
        long seed = Long.parseLong(arguments[1]);
        int mostFailures = arguments.length > 2 ? Integer.parseInt(arguments[2]) : Integer.MAX_VALUE;
        boolean clean = arguments[0].equals("trace")
                ? new Run(seed, new Tally(), System.out::println).play() == null
                : simulate(Long.parseLong(arguments[0]), seed, mostFailures);
        System.exit(clean ? 0 : 1);
    }

    private static boolean simulate(long calls, long firstSeed, int mostFailures) {
        Tally tally = new Tally();
        long started = System.nanoTime();
        List<Long> failed = new ArrayList<>();
        long runs = 0;
        while (runs * Run.CALLS < calls && failed.size() < mostFailures) {
            long seed = firstSeed + runs++;
            if (!passes(seed, tally)) failed.add(seed);
            if (runs % 100 == 0) {
                System.err.printf(
                        Locale.ROOT,
                        "%d of %,d seeds have failed after %.0f s%n",
                        failed.size(),
                        runs,
                        (System.nanoTime() - started) / 1e9);
            }
        }
        System.out.println(tally);
        System.out.printf(
                Locale.ROOT,
                "seeds %d to %d: %s; %.0f s, with %d s of CPU%n",
                firstSeed,
                firstSeed + runs - 1,
                failed.isEmpty() ? "clean" : "FAILED " + failed,
                (System.nanoTime() - started) / 1e9,
                ProcessHandle.current()
                        .info()
                        .totalCpuDuration()
                        .orElse(Duration.ZERO)
                        .toSeconds());
        return failed.isEmpty();
    }

    private static boolean passes(long seed, Tally tally) {
        try {
            Invariant.Breach breach = new Run(seed, tally, null).play();
            if (breach != null) System.out.println("seed " + seed + " breaks " + breach);
            return breach == null;
        } catch (RuntimeException e) {
            System.out.println("seed " + seed + " throws " + e);
            return false;
        }
    }
}
