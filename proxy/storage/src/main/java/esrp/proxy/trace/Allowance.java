package esrp.proxy.trace;

import esrp.proxy.time.Timers;
import java.util.concurrent.atomic.AtomicLong;

/** Lets so many things happen in a second, and a second's worth at once. Any thread may use it. */
final class Allowance {
    /** When the allowance would be whole again, if nothing more were taken. */
    private final AtomicLong wholeAt;

    private final long cost;

    Allowance(int perSecond, long now) {
        cost = perSecond == 0 ? Long.MAX_VALUE / 2 : Timers.SECOND / perSecond;
        wholeAt = new AtomicLong(now);
    }

    boolean take(long now) {
        while (true) {
            long seen = wholeAt.get();
            long owed = Math.max(0, seen - now) + cost;
            if (owed > Timers.SECOND) return false;
            if (wholeAt.compareAndSet(seen, now + owed)) return true;
        }
    }
}
