package esrp.proxy.admit;

import esrp.codec.text.Span;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Peer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What each sending address has lately offered and been given. Its emergency calls count as a source of their own, so
 * that a flood of anything else through the same neighbour does not use up their share. Sources share a fixed table by
 * a secret hash.
 */
final class Sources {
    /** One address, or the few that collide. Its counts halve at the end of each window. */
    static final class Source {
        private float offered;
        private float admitted;
        /** The most that it has lately offered. It fades slowly. */
        private float peak;

        private int refusedInWindow;
        private int admittedInWindow;

        /** The part of its traffic that it is asked to send. */
        private float pass = 1;

        private float rise = FIRST_RISE;
    }

    private static final int SLOTS = 2048;
    private static final long WINDOW = 200 * Timers.MILLISECOND;
    private static final int WINDOWS_TO_FORGET = 16;
    private static final float PEAK_KEPT = 0.95f;
    private static final float LEAST_PASS = 0.05f;

    /** The part of a source's requests that should be served. With none refused, the lane would stand idle at times. */
    private static final float AIM = 0.93f;

    /**
     * A source that is no longer refused is let up by this part, and by twice as much in each further window. It stays
     * near what can be served while its flood lasts, and is free within 1.4 s once that is over.
     */
    private static final float FIRST_RISE = 0.06f;

    /** A source that offers under an eighth of the mean is quiet, however little the lane can serve. */
    private static final int QUIET = 8;

    /** The count that ten calls a second keep up. */
    private static final int SLOW = 4;

    private final @Nullable Source[] slots = new Source[SLOTS];
    private final List<Source> active = new ArrayList<>();
    private final long seed;
    private long windowEnd = Long.MIN_VALUE;
    private float offered;
    private float admitted;
    private float highestPeak;

    Sources(long seed) {
        this.seed = seed;
    }

    Source offered(Peer from, boolean isEmergency, long now) {
        advance(now);
        int slot = slotOf(from, isEmergency);
        Source source = slots[slot];
        if (source == null) {
            source = new Source();
            slots[slot] = source;
        }
        if (source.offered == 0) active.add(source);
        source.offered++;
        offered++;
        source.peak = Math.max(source.peak, source.offered);
        highestPeak = Math.max(highestPeak, source.peak);
        return source;
    }

    void admitted(Source source) {
        source.admitted++;
        source.admittedInWindow++;
        admitted++;
    }

    void refused(Source source) {
        source.refusedInWindow++;
    }

    /** Whether all that it asks for is well within an equal share of what is served, or is small beside the others. */
    boolean isQuiet(Source source) {
        // While the kernel drops a flood unread, only the peaks still show who is behind it.
        if (source.peak * 2 * QUIET <= highestPeak) return true;
        return active.size() > 1 && source.offered * active.size() <= Math.max(admitted / 2, offered / QUIET);
    }

    /** Whether it offers only a few calls a second, whatever the others do. */
    boolean isSlow(Source source) {
        return source.offered <= SLOW;
    }

    boolean hasHadItsShare(Source source) {
        return source.admitted * active.size() >= admitted;
    }

    int lossPercent(Peer from, long now) {
        advance(now);
        return Math.max(lossPercent(slots[slotOf(from, true)]), lossPercent(slots[slotOf(from, false)]));
    }

    private static int lossPercent(@Nullable Source source) {
        return source == null ? 0 : Math.round(100 * (1 - source.pass));
    }

    private int slotOf(Peer from, boolean isEmergency) {
        return (int) (Span.mix(seed, from.host().hashCode()) >>> 40) & (SLOTS - 2) | (isEmergency ? 0 : 1);
    }

    private void advance(long now) {
        for (int ended = 0; now >= windowEnd; ended++) {
            offered = 0;
            admitted = 0;
            highestPeak = active.isEmpty() ? 0 : highestPeak * PEAK_KEPT;
            active.removeIf(source -> !carryOver(source));
            windowEnd = active.isEmpty() || ended == WINDOWS_TO_FORGET ? now + WINDOW : windowEnd + WINDOW;
        }
    }

    /** Ends a window for one source, and says whether it is still active. */
    private boolean carryOver(Source source) {
        float served = (float) source.admittedInWindow / Math.max(1, source.admittedInWindow + source.refusedInWindow);
        boolean refused = source.refusedInWindow > 0;
        float wanted = source.pass * (refused ? (2 + served / AIM) / 3 : 1 + source.rise);
        source.pass = Math.min(1, Math.max(LEAST_PASS, wanted));
        source.rise = refused || source.pass == 1 ? FIRST_RISE : 2 * source.rise;
        source.refusedInWindow = 0;
        source.admittedInWindow = 0;
        boolean forgotten = source.offered < 0.1f;
        source.offered = forgotten ? 0 : source.offered / 2;
        source.admitted = forgotten ? 0 : source.admitted / 2;
        source.peak = forgotten ? 0 : source.peak * PEAK_KEPT;
        source.pass = forgotten ? 1 : source.pass;
        offered += source.offered;
        admitted += source.admitted;
        return !forgotten;
    }
}
