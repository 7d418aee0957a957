package esrp.proxy.classify;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.sip.SipUri;
import esrp.proxy.time.Timers;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The targets that PSAPs have referred live calls to (RFC 6881 SP-37): one for each dialog at most. Shared. */
public final class Transfers {
    /** A PSAP may hang up as soon as its REFER is accepted, before the caller's INVITE has left. */
    private static final long AFTER_CALL = 32 * Timers.SECOND;

    /** Past it, the oldest target of an ended call is forgotten. */
    private static final int MAX_LAPSED = 4_096;

    /** For another node's dialog, whose end this node may never hear of. */
    private static final long LONGEST_CALL = 4 * 3_600 * Timers.SECOND;

    private record Referral(SipUri target, int dialogs) {}

    private record Lapsed(SipUri target, long until) {}

    private final Map<String, Referral> byIdentity = new ConcurrentHashMap<>();

    private final Map<String, Lapsed> lapsed = new LinkedHashMap<>();
    private volatile long lapsedUntil = Long.MIN_VALUE;
    private volatile @Nullable Bulletins bulletins;

    public void add(SipUri target) {
        byIdentity.merge(
                target.identity(), new Referral(target, 1), (old, one) -> new Referral(target, old.dialogs + 1));
        post(target);
    }

    public void remove(SipUri target) {
        byIdentity.computeIfPresent(
                target.identity(),
                (identity, old) -> old.dialogs == 1 ? null : new Referral(old.target, old.dialogs - 1));
        post(target);
    }

    /** Keeps a target open for a short while from now, whatever becomes of its dialog. */
    public void linger(SipUri target, long now) {
        keepOpen(target, now + AFTER_CALL, now);
        post(target);
    }

    private synchronized void keepOpen(SipUri target, long until, long now) {
        lapsed.remove(target.identity());
        lapsed.put(target.identity(), new Lapsed(target, until));
        lapsedUntil = Math.max(lapsedUntil, until);
        for (Iterator<Lapsed> oldest = lapsed.values().iterator();
                oldest.hasNext() && (oldest.next().until <= now || lapsed.size() > MAX_LAPSED); ) {
            oldest.remove();
        }
    }

    /** Tells the other nodes of each target from now on. */
    public void postTo(Bulletins board) {
        bulletins = board;
    }

    private void post(SipUri target) {
        Bulletins board = bulletins;
        if (board == null) return;
        byte[] uri = target.toString().getBytes(UTF_8);
        long openFor = byIdentity.containsKey(target.identity()) ? LONGEST_CALL : AFTER_CALL;
        board.post(
                Bulletins.Kind.TRANSFER,
                ByteBuffer.allocate(Long.BYTES + uri.length)
                        .putLong(openFor)
                        .put(uri)
                        .array());
    }

    /** As a {@link Bulletins.Reader}. */
    public void read(Bulletins.Kind kind, ByteBuffer content, long posted, long now) {
        if (kind != Bulletins.Kind.TRANSFER) return;
        long until = posted + content.getLong();
        keepOpen(SipUri.of(UTF_8.decode(content).toString()), until, now);
    }

    boolean isEmpty(long now) {
        return byIdentity.isEmpty() && lapsedUntil <= now;
    }

    /** The target as the PSAP wrote it, or null. */
    @Nullable
    SipUri find(SipUri requestUri, long now) {
        Referral referral = byIdentity.get(requestUri.identity());
        return referral != null ? referral.target : lapsedUntil <= now ? null : findLapsed(requestUri, now);
    }

    private synchronized @Nullable SipUri findLapsed(SipUri requestUri, long now) {
        Lapsed referral = lapsed.get(requestUri.identity());
        return referral == null || referral.until <= now ? null : referral.target;
    }
}
