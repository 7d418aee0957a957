package esrp.proxy.journal;

/** Keeps long work from holding a core that a lane is waiting for. The kernel alone would let it run for milliseconds. */
public final class Courtesy {
    private static final long TURN_NANOS = 250_000;

    private long turnStart = System.nanoTime();

    /** Call it between small steps. */
    public void giveWay() {
        if (System.nanoTime() - turnStart < TURN_NANOS) return;
        Thread.yield();
        turnStart = System.nanoTime();
    }
}
