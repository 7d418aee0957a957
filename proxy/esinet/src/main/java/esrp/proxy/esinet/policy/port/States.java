package esrp.proxy.esinet.policy.port;

import esrp.codec.sip.SipUri;
import org.jspecify.annotations.Nullable;

/**
 * What downstream elements have reported. Lanes ask for every rule of every call, so an answer is a map look-up with no
 * lock and no garbage. Values are NENA's, such as {@code Unstaffed}, in any letter case; null means "not reported".
 */
public interface States {
    States NONE = new States() {};

    /** {@code service} is in lower case: the host if the rule gave a SIP URI, else its domain or service identifier. */
    default @Nullable String serviceState(String service) {
        return null;
    }

    default @Nullable String securityPosture(String service) {
        return null;
    }

    default @Nullable String queueState(SipUri queue) {
        return null;
    }
}
