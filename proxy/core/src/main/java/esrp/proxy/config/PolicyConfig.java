package esrp.proxy.config;

import esrp.codec.sip.SipUri;
import esrp.proxy.config.Key.Form;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code policy} section. */
public record PolicyConfig(
        @Key(doc = "A folder of NENA i3 routing policies, plain or signed, one in each .json or .jws file.") @Nullable
        Path dir,

        @Key(doc = "A policy store's base URL, such as https://store.example/PolicyStore/v1.") @Nullable
        URI store,

        @Key(doc = "The agencies whose policies are taken from the store. Without it, all are.")
        List<String> owners,

        @Key(doc = "A PEM file of the authorities, or signers, whose signature on a policy is accepted.") @Nullable
        Path trust,

        @Key(
                doc = "Hosts and ranges from which a signer's certificate (x5u) may be fetched.",
                form = Form.HOST_OR_RANGE)
        List<String> allow,

        @Key(doc = "How often the store is asked for changes.", or = "60s", min = 1)
        Duration refresh,

        @Key(doc = "The incoming queue of a call whose Route names none that has a policy.") @Nullable
        SipUri defaultQueue,

        @Key(doc = "The policyId of the OtherRoutePolicy that acts before default-route.", or = FATAL_ERROR)
        String fatalError) {

    public static final String FATAL_ERROR = "FatalError";

    /** With the usual name for the fatal-error policy. */
    public PolicyConfig(
            @Nullable Path dir,
            @Nullable URI store,
            List<String> owners,
            @Nullable Path trust,
            List<String> allow,
            Duration refresh,
            @Nullable SipUri defaultQueue) {
        this(dir, store, owners, trust, allow, refresh, defaultQueue, FATAL_ERROR);
    }

    public PolicyConfig {
        if (store != null && trust == null) {
            throw new IllegalArgumentException(
                    "a store needs policy.trust, because only signed policies are taken from it");
        }
    }
}
