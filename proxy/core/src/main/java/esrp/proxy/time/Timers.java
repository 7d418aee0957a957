package esrp.proxy.time;

/** One lane's timers. */
public final class Timers {
    public static final long MILLISECOND = 1_000_000L;
    public static final long SECOND = 1_000 * MILLISECOND;

    // Calls in progress wait for hours. Kept apart, they do not slow the timers that each message sets.
    private static final long FAR = 40 * SECOND;

    private final AlarmHeap near = new AlarmHeap();
    private final AlarmHeap far = new AlarmHeap();
    private final Clock clock;
    private long now;

    public Timers(Clock clock) {
        this.clock = clock;
        this.now = clock.nanos();
    }

    public Clock clock() {
        return clock;
    }

    /** Reads the clock. */
    public long tick() {
        now = clock.nanos();
        return now;
    }

    /** The time of the last {@link #tick()}, which each input begins with. */
    public long now() {
        return now;
    }

    /** Sets the alarm, in place of any time that it had. */
    public void after(long delayNanos, Alarm alarm) {
        at(now + delayNanos, alarm);
    }

    public void at(long deadline, Alarm alarm) {
        alarm.cancelAlarm();
        (deadline - now < FAR ? near : far).add(alarm, deadline);
    }

    /** The earliest deadline, or {@code Long.MAX_VALUE}. */
    public long nextDeadline() {
        return Math.min(near.firstDeadline(), far.firstDeadline());
    }

    /** Wakes the earliest alarm if it is due, and says whether it did. */
    public boolean fireOne() {
        if (nextDeadline() > now) {
            return false;
        }
        (near.firstDeadline() <= far.firstDeadline() ? near : far).takeFirst().onAlarm();
        return true;
    }

    public int size() {
        return near.size() + far.size();
    }
}
