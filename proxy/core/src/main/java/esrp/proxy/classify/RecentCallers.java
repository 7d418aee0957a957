package esrp.proxy.classify;

import esrp.proxy.time.ExpiringLog;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Network;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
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

    private static final Claim[] CLAIMS = Claim.values();

    /** A name's record: the call's serial number, the claimant, its claim, and whether another has an equal one. */
    private static final int CLAIMANT = 8;

    private static final int CLAIM = 16;
    private static final int DISPUTED = 17;
    private static final int NAME_BYTES = 18;

    // Each caller has one record, under a key of its own; its Contact and its numbers point to that.
    private final ExpiringLog callers;
    private final ExpiringLog names;
    private volatile @Nullable Bulletins bulletins;

    public RecentCallers(Runnable onEvicted) {
        this.callers = new ExpiringLog(MAX_CALLERS, MAX_BYTES, onEvicted);
        this.names = new ExpiringLog(MAX_CALLERS * CallerNames.MAX_NAMES, MAX_BYTES, () -> {});
    }

    /** Remembers a caller's {@link WayBack}, by the call's serial number, for as long as a call can last. */
    void remember(long serial, CallerNames known, ByteBuf way, long now) {
        Bulletins board = bulletins;
        if (board != null) board.post(Bulletins.Kind.CALLER, pack(serial, known, way));
        synchronized (this) {
            keep(serial, way, now, now);
            for (int i = 0; i < known.count(); i++) claim(known.key(i), known.claim(i), known.claimant(i), serial, now);
        }
    }

    private void keep(long serial, ByteBuf way, long since, long now) {
        callers.append(serial, way.readableBytes(), now, since + LONGEST_CALL + AFTER_CALL)
                .writeBytes(way);
    }

    /** Tells the other nodes of each caller from now on. Their names agree if they share the signing key. */
    public void postTo(Bulletins board) {
        bulletins = board;
    }

    private static byte[] pack(long serial, CallerNames known, ByteBuf way) {
        ByteBuffer packed =
                ByteBuffer.allocate(Long.BYTES + 1 + known.count() * (2 * Long.BYTES + 1) + way.readableBytes());
        packed.putLong(serial).put((byte) known.count());
        for (int i = 0; i < known.count(); i++) {
            packed.putLong(known.key(i)).put((byte) known.claim(i).ordinal()).putLong(known.claimant(i));
        }
        way.getBytes(way.readerIndex(), packed);
        return packed.array();
    }

    /** As a {@link Bulletins.Reader}. */
    public synchronized void read(Bulletins.Kind kind, ByteBuffer content, long posted, long now) {
        if (kind == Bulletins.Kind.CALLER_GONE) {
            callers.renew(content.getLong(), posted + AFTER_CALL);
        } else if (kind == Bulletins.Kind.CALLER) {
            long serial = content.getLong();
            int count = content.get();
            keep(serial, Unpooled.wrappedBuffer(content).skipBytes(count * (2 * Long.BYTES + 1)), posted, now);
            for (int i = 0; i < count; i++) {
                claim(content.getLong(), CLAIMS[content.get()], content.getLong(), serial, now);
            }
        }
    }

    /**
     * The stronger claim holds a name. Of equal ones that are proven the newer does, of two Contacts the one that was there to
     * be copied, and otherwise neither.
     */
    private void claim(long key, Claim claim, long claimant, long serial, long now) {
        ByteBuf held = holder(key, now);
        boolean disputed = false;
        if (held != null) {
            Claim older = claimOf(held);
            boolean rivals = older.strength == claim.strength && !claim.isProven();
            boolean isAnother = held.getLong(held.readerIndex() + CLAIMANT) != claimant;
            if (older.strength > claim.strength || rivals && isAnother && older.isUnprovenContact()) return;
            disputed = rivals && (isAnother || isDisputed(held));
        }
        names.append(key, NAME_BYTES, now, now + 6 * LONGEST_CALL)
                .writeLong(serial)
                .writeLong(claimant)
                .writeByte(claim.ordinal())
                .writeBoolean(disputed);
    }

    /** The name's record, if its caller is still remembered. */
    private @Nullable ByteBuf holder(long key, long now) {
        ByteBuf name = names.find(key, now);
        return name == null || callers.find(name.getLong(name.readerIndex()), now) == null ? null : name;
    }

    private static Claim claimOf(ByteBuf name) {
        return CLAIMS[name.getByte(name.readerIndex() + CLAIM)];
    }

    private static boolean isDisputed(ByteBuf name) {
        return name.getBoolean(name.readerIndex() + DISPUTED);
    }

    /** Starts the caller's last 30 minutes. */
    public void callEnded(long serial, long now) {
        Bulletins board = bulletins;
        if (board != null) {
            board.post(
                    Bulletins.Kind.CALLER_GONE,
                    ByteBuffer.allocate(Long.BYTES).putLong(serial).array());
        }
        synchronized (this) {
            callers.renew(serial, now + AFTER_CALL);
        }
    }

    /** The way to the caller whose Contact or number this is, or null. {@code marked} says that the call is a callback. */
    synchronized Verdict.@Nullable Direct find(
            CallerNames wanted, boolean marked, String requestUri, Network network, long now) {
        Claim best = null;
        long serial = 0;
        boolean disputed = false;
        for (int i = 0; i < wanted.count(); i++) {
            ByteBuf name = holder(wanted.key(i), now);
            // The number comes after the address, and a Contact that only has the number in it must not outrank it.
            if (name != null && (best == null || !wanted.isExtension() && claimOf(name).strength >= best.strength)) {
                best = claimOf(name);
                serial = name.getLong(name.readerIndex());
                disputed = isDisputed(name);
            }
        }
        ByteBuf way = best == null || disputed || best.needsMark() && !marked ? null : callers.find(serial, now);
        return way == null ? null : WayBack.unpack(way, requestUri, network);
    }

    public synchronized int size() {
        return callers.size();
    }
}
