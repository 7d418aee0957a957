package esrp.proxy.esinet.logging;

import esrp.proxy.call.Call;
import org.jspecify.annotations.Nullable;

/** The identifiers that tie an event to its call. A call from before a restart has only its Call-ID. */
record CallIds(@Nullable String call, @Nullable String incident, String sip) {

    static CallIds of(Call call) {
        return new CallIds(call.callIdentifier(), call.incidentIdentifier(), call.sipCallId());
    }
}
