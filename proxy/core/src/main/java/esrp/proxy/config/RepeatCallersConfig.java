package esrp.proxy.config;

import esrp.codec.sip.SipUri;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The {@code repeat-callers} section. */
public record RepeatCallersConfig(
        @Key(doc = "How many calls from one number are routed as usual.", or = "10", min = 1, max = 1000)
        int over,

        @Key(doc = "The time within which they are counted.", or = "5m", min = 1, max = 86_400_000)
        Duration within,

        @Key(doc = "The screening queue for its further calls. Without it, nothing is screened.") @Nullable
        SipUri route) {}
