package esrp.lost.mapping;

import java.util.ArrayDeque;
import java.util.function.IntSupplier;

/**
 * How many queries callers may have open at once. In a rush on an empty cache, the first answers serve most of those who
 * wait here, and the server is spared their queries. The window doubles in each round trip while answers come and
 * callers wait, and halves while many queries time out. Runs on the scheduler.
 */
final class QueryWindow {
    static final int FIRST = 128;
    static final int LEAST = 64;
    private static final int MOST = 2048;

    /** Past it the oldest is dropped, and goes on when its own time comes. */
    private static final int MAX_WAITING = 20_000;

    /** Queries that stay open after their time-out. Each holds a connection. */
    static final int MAX_LATE = 256;

    private final ArrayDeque<Runnable> waiting = new ArrayDeque<>();
    private final IntSupplier open;
    private int size = FIRST;
    private int late;

    /** The time-outs that the last halving already answers for: those of the queries that were open then. */
    private int excused;

    /** The share of the last few dozen queries that timed out. */
    private double timingOut;

    private boolean admitting;

    QueryWindow(IntSupplier open) {
        this.open = open;
    }

    boolean hasRoom() {
        return open.getAsInt() < size;
    }

    /** Whether a caller who can wait no longer may ask. Only a server that is not keeping up is spared that. */
    boolean hasRoomForUrgent() {
        return open.getAsInt() < (isFailing() ? size : MOST);
    }

    /** Runs the step when there is room. The newest goes first, since it has the most time left. */
    void await(Runnable step) {
        if (waiting.size() == MAX_WAITING) waiting.removeLast();
        waiting.push(step);
    }

    /** Whether a query that has timed out may go on. If so, {@link #onLateEnded} must follow. */
    boolean admitLate() {
        boolean room = late < MAX_LATE;
        late += room ? 1 : 0;
        return room;
    }

    void onLateEnded() {
        late--;
    }

    void onQueryEnded(boolean timedOut) {
        timingOut += ((timedOut ? 1 : 0) - timingOut) / 16;
        if (!timedOut) {
            size = Math.min(MOST, size + (waiting.isEmpty() ? 0 : 1));
        } else if (excused == 0 && isFailing()) {
            size = Math.max(LEAST, size / 2);
            excused = open.getAsInt() + 1;
        }
        excused = Math.max(0, excused - 1);
        if (admitting) return;
        admitting = true;
        try {
            while (hasRoom() && !waiting.isEmpty()) waiting.pop().run();
        } finally {
            admitting = false;
        }
    }

    private boolean isFailing() {
        return timingOut > 0.25;
    }
}
