package esrp.proxy.classify;

import esrp.codec.sip.SipUri;
import esrp.proxy.time.Timers;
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

    private record Referral(SipUri target, int dialogs) {}

    private record Lapsed(SipUri target, long until) {}

    private final Map<String, Referral> byIdentity = new ConcurrentHashMap<>();

    private final Map<String, Lapsed> lapsed = new LinkedHashMap<>();
    private volatile long lapsedUntil = Long.MIN_VALUE;

    public void add(SipUri target) {
        byIdentity.merge(
                target.identity(), new Referral(target, 1), (old, one) -> new Referral(target, old.dialogs + 1));
    }

    public void remove(SipUri target) {
        byIdentity.computeIfPresent(
                target.identity(),
                (identity, old) -> old.dialogs == 1 ? null : new Referral(old.target, old.dialogs - 1));
    }

    /** Keeps a target open for a short while from now, whatever becomes of its dialog. */
    public synchronized void linger(SipUri target, long now) {
        lapsed.remove(target.identity());
        lapsed.put(target.identity(), new Lapsed(target, now + AFTER_CALL));
        lapsedUntil = Math.max(lapsedUntil, now + AFTER_CALL);
        for (Iterator<Lapsed> oldest = lapsed.values().iterator();
                oldest.next().until <= now || lapsed.size() > MAX_LAPSED; ) {
            oldest.remove();
        }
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
