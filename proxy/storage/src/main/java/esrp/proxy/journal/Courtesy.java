package esrp.proxy.journal;

/** Keeps long work from holding a core that a lane is waiting for. The kernel alone would let it run for milliseconds. */
public final class Courtesy {
    private static final long TURN_NANOS = 250_000;

    private long turnEnd = System.nanoTime() + TURN_NANOS;

    /** Call it between small steps. */
    public void giveWay() {
        long start = System.nanoTime();
        if (start - turnEnd < 0) return;
        Thread.yield();
        long back = System.nanoTime();
        // A busy neighbour takes every turn that it is given, so a long wait earns a longer one.
        turnEnd = back + Math.max(TURN_NANOS, (back - start) / 2);
    }
}
