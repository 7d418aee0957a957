package esrp.proxy.simulator;

import static esrp.proxy.time.Timers.MILLISECOND;

import java.util.List;
import java.util.SplittableRandom;

/** A run's only source of chance. */
final class Dice {
    private final SplittableRandom random;

    Dice(long seed) {
        random = new SplittableRandom(seed);
    }

    boolean chance(double probability) {
        return probability > 0 && random.nextDouble() < probability;
    }

    int below(int bound) {
        return random.nextInt(bound);
    }

    /** Nanoseconds, between so many milliseconds. */
    long millis(long least, long most) {
        return random.nextLong(least * MILLISECOND, most * MILLISECOND);
    }

    double oneOf(double... choices) {
        return choices[below(choices.length)];
    }

    <T> T oneOf(List<T> choices) {
        return choices.get(below(choices.size()));
    }

    long seed() {
        return random.nextLong();
    }
}
