package esrp.proxy.admit;

import esrp.proxy.time.Timers;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Peer;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether one lane takes a new request. Responses and requests within calls never come here.
 *
 * <p>A lane is overloaded once it has been behind, without a break, for {@link #ENTER} and for {@link #BURST} new
 * requests. So a burst, a pause or a cold start turns nobody away, however slow the machine. It then keeps its backlog
 * short by refusing first what is no emergency call, then sources that have had their share, and then the rest; a quiet
 * source is always served. Two seconds without a refusal end the overload.
 */
public final class Admission {
    /** What a refusal is put down to. */
    public enum Reason {
        OVERLOAD,
        /** {@code limits.transactions}, or the memory that transactions may hold. */
        TABLE_FULL
    }

    /** Of new requests, the first come first. */
    public enum Priority {
        EMERGENCY,
        /** A call that is not marked as an emergency. It may still be one, or be a callback or a transfer. */
        UNRECOGNISED,
        /** A test call or a subscription. */
        OTHER
    }

    static final long ENTER = 500 * Timers.MILLISECOND;
    private static final int BURST = 2_000;

    /** A new node gets several times faster in its first seconds, and what waits on a stream is not lost meanwhile. */
    private static final long YOUTH = 30 * Timers.SECOND;

    private static final long ENTER_WHILE_YOUNG = 10 * Timers.SECOND;

    /** Longer than a source takes to be let all the way back up, so that a flood that is still there is met at once. */
    private static final long LEAVE = 2 * Timers.SECOND;

    private static final long BACKLOG_FOR_OTHERS = 10 * Timers.MILLISECOND;
    private static final long BACKLOG_FOR_UNRECOGNISED = 15 * Timers.MILLISECOND;
    private static final long BACKLOG_PAST_SHARE = 25 * Timers.MILLISECOND;
    private static final long BACKLOG_WITHIN_SHARE = 50 * Timers.MILLISECOND;

    /** Past these parts of the table only quiet sources, and then only calls in progress, get a transaction. */
    private static final double TABLE_TIGHT = 0.75;

    private static final double TABLE_RESERVED = 0.875;

    /** The part that a busy source's unrecognised calls may fill. */
    private static final double TABLE_FOR_UNRECOGNISED = 0.625;

    private final LaneContext lane;
    private final Sources sources;
    private final long[] refusedKeys = new long[4096];
    private final long grownAt;
    private long sinceCaughtUp;
    private long overloadedUntil = Long.MIN_VALUE;

    public Admission(LaneContext lane) {
        this.lane = lane;
        this.grownAt = lane.timers().now() + YOUTH;
        this.sources = new Sources(lane.seed());
    }

    public @Nullable Reason judge(long key, Peer from, boolean isEmergency, double tableUse) {
        return judge(key, from, isEmergency ? Priority.EMERGENCY : Priority.OTHER, tableUse);
    }

    /** Why the request is refused, or null. {@code tableUse} is the part of the transaction table that is taken. */
    public @Nullable Reason judge(long key, Peer from, Priority priority, double tableUse) {
        long now = lane.timers().now();
        Sources.Source source = sources.offered(from, priority == Priority.EMERGENCY, now);
        long backlog = lane.network().backlogNanos();
        sinceCaughtUp = backlog < BACKLOG_WITHIN_SHARE ? 0 : sinceCaughtUp + 1;
        long enter = now < grownAt && from.transport().isStream() ? ENTER_WHILE_YOUNG : ENTER;
        Reason reason = null;
        if (tableUse >= TABLE_FOR_UNRECOGNISED && tableUse >= tableFor(source, priority)) {
            reason = Reason.TABLE_FULL;
        } else if ((backlog >= enter && sinceCaughtUp > BURST || isOverloaded())
                && backlog >= bearable(source, priority)) {
            reason = Reason.OVERLOAD;
            overloadedUntil = now + LEAVE;
        }
        if (reason == null) {
            sources.admitted(source);
        } else {
            sources.refused(source);
            refusedKeys[slotOf(key)] = key;
        }
        return reason;
    }

    /** Ringing calls fill the table long after their flood has stopped, when nobody is quiet by comparison. */
    private double tableFor(Sources.Source source, Priority priority) {
        boolean isModest = sources.isQuiet(source) || sources.isSlow(source);
        return switch (priority) {
            case EMERGENCY -> isModest ? TABLE_RESERVED : TABLE_TIGHT;
            case UNRECOGNISED -> isModest ? TABLE_TIGHT : TABLE_FOR_UNRECOGNISED;
            case OTHER -> TABLE_FOR_UNRECOGNISED;
        };
    }

    private long bearable(Sources.Source source, Priority priority) {
        if (priority == Priority.OTHER) {
            return BACKLOG_FOR_OTHERS;
        } else if (sources.isQuiet(source)) {
            return Long.MAX_VALUE;
        } else if (priority == Priority.UNRECOGNISED) {
            return BACKLOG_FOR_UNRECOGNISED;
        }
        return sources.hasHadItsShare(source) ? BACKLOG_PAST_SHARE : BACKLOG_WITHIN_SHARE;
    }

    /** Whether this request was lately refused. Its retransmission must be too, or a PSAP would ring for nobody. */
    public boolean hasRefused(long key) {
        return refusedKeys[slotOf(key)] == key;
    }

    private int slotOf(long key) {
        return (int) (key >>> 32) & (refusedKeys.length - 1);
    }

    public boolean isOverloaded() {
        return lane.timers().now() < overloadedUntil;
    }

    /** The percentage of its new requests that this source is asked to hold back. */
    int lossPercent(Peer from) {
        return sources.lossPercent(from, lane.timers().now());
    }
}
