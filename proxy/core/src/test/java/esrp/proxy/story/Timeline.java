package esrp.proxy.story;

import static esrp.proxy.time.Timers.MILLISECOND;

import esrp.proxy.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** A clock that moves only when told to, and the events that wait for it. Events at one instant keep their order. */
public final class Timeline implements Clock {
    private static final long START_MILLIS =
            Instant.parse("2026-03-02T12:00:00Z").toEpochMilli();

    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long now;
    private long serial;
    private long offsetMillis;

    /** Something that will happen. */
    public static final class Event implements Comparable<Event> {
        private final long time;
        private final long serial;
        private @Nullable Runnable action;

        private Event(long time, long serial, Runnable action) {
            this.time = time;
            this.serial = serial;
            this.action = action;
        }

        public void cancel() {
            action = null;
        }

        @Override
        public int compareTo(Event other) {
            return time != other.time ? Long.compare(time, other.time) : Long.compare(serial, other.serial);
        }
    }

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public long epochMillis() {
        return START_MILLIS + offsetMillis + now / MILLISECOND;
    }

    /** Sets the time of day forward or back. Deadlines do not move. */
    public void jump(Duration by) {
        offsetMillis += by.toMillis();
    }

    public Event after(long nanos, Runnable action) {
        Event event = new Event(now + Math.max(0, nanos), serial++, action);
        events.add(event);
        return event;
    }

    /** Moves on as a suspended host does: the events in between run late. */
    public void leap(long nanos) {
        now += nanos;
    }

    /** Moves on, running each event at its own time. */
    public void advance(long nanos) {
        long end = now + nanos;
        while (!events.isEmpty() && events.element().time <= end) {
            Event next = events.remove();
            now = Math.max(now, next.time);
            if (next.action != null) next.action.run();
        }
        now = end;
    }
}
