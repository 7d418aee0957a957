package esrp.proxy.config;

import esrp.codec.sip.SipUri;
import java.util.List;

/** One entry of {@code psaps}. */
public record PsapConfig(
        @Key(doc = "The PSAP's URI, as the ECRF or the boundaries give it.")
        SipUri uri,

        @Key(doc = "Its queues. Without any, the URI itself is the one queue.")
        List<QueueConfig> queues) {

    public PsapConfig {
        if (queues.isEmpty()) queues = List.of(new QueueConfig(uri, 0, 1, 1, false));
    }
}
