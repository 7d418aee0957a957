package esrp.proxy.esinet.policy.port;

import org.jspecify.annotations.Nullable;

/**
 * What a NotifyAction says.
 *
 * @param recipient null for every subscriber; a service URN has already been mapped to a URI, if LoST knew one
 */
public record Notice(
        String eventCode,
        int urgency,
        @Nullable String recipient,
        @Nullable String comment) {}
