package esrp.proxy.classify;

import esrp.proxy.time.ExpiringLog;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Network;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * The way back to each of the newest callers, for callbacks (RFC 7090). A callback has a Call-ID of its own, and so may
 * come to any lane: this is shared, behind a lock that is held for one short copy.
 */
public final class RecentCallers {
    public static final int MAX_CALLERS = 100_000;

    private static final long AFTER_CALL = 30 * 60 * Timers.SECOND;
    private static final long LONGEST_CALL = 4 * 3_600 * Timers.SECOND;
    private static final long MAX_BYTES = 48L << 20;

    // Each caller has one record, under a key of its own; its Contact and its numbers point to that.
    private final ExpiringLog callers;
    private final ExpiringLog names;

    public RecentCallers(Runnable onEvicted) {
        this.callers = new ExpiringLog(MAX_CALLERS, MAX_BYTES, onEvicted);
        this.names = new ExpiringLog(MAX_CALLERS * CallerNames.MAX_NAMES, MAX_BYTES, () -> {});
    }

    /** Remembers a caller's {@link WayBack}, by the call's serial number, for as long as a call can last. */
    synchronized void remember(long serial, CallerNames known, boolean trusted, ByteBuf way, long now) {
        callers.append(serial, way.readableBytes(), now, now + LONGEST_CALL + AFTER_CALL)
                .writeBytes(way);
        for (int i = 0; i < known.count(); i++) {
            names.append(keyOf(known, i, trusted), Long.BYTES, now, now + 6 * LONGEST_CALL)
                    .writeLong(serial);
        }
    }

    /** Starts the caller's last 30 minutes. */
    public synchronized void callEnded(long serial, long now) {
        callers.renew(serial, now + AFTER_CALL);
    }

    /** The way to the caller whose Contact or number this is, or null. */
    synchronized Verdict.@Nullable Direct find(CallerNames wanted, String requestUri, Network network, long now) {
        // Anyone can claim a number, so a call that a trusted peer brought outranks a stranger's, even a newer one.
        for (boolean trusted : new boolean[] {true, false}) {
            for (int i = 0; i < wanted.count(); i++) {
                ByteBuf pointer = names.find(keyOf(wanted, i, trusted), now);
                ByteBuf record = pointer == null ? null : callers.find(pointer.readLong(), now);
                if (record != null) {
                    return WayBack.unpack(record, requestUri, network);
                }
            }
        }
        return null;
    }

    private static long keyOf(CallerNames known, int index, boolean trusted) {
        return trusted ? known.key(index) : ~known.key(index);
    }

    public synchronized int size() {
        return callers.size();
    }
}
