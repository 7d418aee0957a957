package esrp.proxy.esinet.policy.rules;

import esrp.codec.sip.SipUri;
import esrp.proxy.esinet.policy.port.Notice;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What a true rule does. */
sealed interface Action {
    /** For the metric. */
    enum Kind {
        ROUTE,
        BUSY,
        INVOKE,
        NOTIFY,
        LOG
    }

    record Route(
            SipUri recipient,
            @Nullable String cause,
            @Nullable Duration ringTimeout) implements Action {}

    record Busy() implements Action {}

    /** {@code policy} is null for that of the Normal-NextHop. */
    record Invoke(@Nullable PolicyName policy) implements Action {}

    record Notify(Notice notice) implements Action {}

    record Log(String message) implements Action {}

    /** Whether it says where the call goes. A rule has at most one such action. */
    default boolean decides() {
        return !(this instanceof Notify || this instanceof Log);
    }
}
