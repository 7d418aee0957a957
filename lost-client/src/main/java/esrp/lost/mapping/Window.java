package esrp.lost.mapping;

import java.util.ArrayDeque;
import java.util.function.IntSupplier;

/**
 * How many queries callers may have open at once. Without it, a rush on an empty cache can make every query miss its
 * deadline, so that the cache never fills and the rush never ends. It halves at each time-out, and doubles in each round
 * trip while answers come and callers wait. Runs on the scheduler.
 */
final class Window {
    static final int FIRST = 128;
    private static final int LEAST = 16;
    private static final int MOST = 2048;

    /** Past it the oldest is dropped, and ends at its own deadline. */
    private static final int MAX_WAITING = 20_000;

    private final ArrayDeque<Runnable> waiting = new ArrayDeque<>();
    private final IntSupplier open;
    private int size = FIRST;
    private boolean admitting;

    Window(IntSupplier open) {
        this.open = open;
    }

    boolean hasRoom() {
        return open.getAsInt() < size;
    }

    /** Runs the step when there is room. The newest goes first, since it has the most time left. */
    void await(Runnable step) {
        if (waiting.size() == MAX_WAITING) {
            waiting.removeLast();
        }
        waiting.push(step);
    }

    void onQueryEnded(boolean timedOut) {
        size = timedOut ? Math.max(LEAST, size / 2) : Math.min(MOST, size + (waiting.isEmpty() ? 0 : 1));
        if (admitting) {
            return;
        }
        admitting = true;
        try {
            while (hasRoom() && !waiting.isEmpty()) {
                waiting.pop().run();
            }
        } finally {
            admitting = false;
        }
    }
}
