package esrp.proxy.classify;

import esrp.codec.sip.SipUri;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The targets that PSAPs have referred live calls to (RFC 6881 SP-37): one for each dialog at most. Shared. */
public final class Transfers {
    private record Referral(SipUri target, int dialogs) {}

    private final Map<String, Referral> byIdentity = new ConcurrentHashMap<>();

    public void add(SipUri target) {
        byIdentity.merge(
                target.identity(), new Referral(target, 1), (old, one) -> new Referral(target, old.dialogs + 1));
    }

    public void remove(SipUri target) {
        byIdentity.computeIfPresent(
                target.identity(),
                (identity, old) -> old.dialogs == 1 ? null : new Referral(old.target, old.dialogs - 1));
    }

    /** The target as the PSAP wrote it, or null. */
    @Nullable
    SipUri find(SipUri requestUri) {
        Referral referral = byIdentity.get(requestUri.identity());
        return referral == null ? null : referral.target;
    }
}
