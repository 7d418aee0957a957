package esrp.proxy.call;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The policy rule that acted on a call.
 *
 * @param policy the policy's type and its queue name or identifier, as people read them
 * @param cause what the rule asks History-Info to say
 * @param ringTimeout the rule's own {@code ring-timeout}
 */
public record Rule(
        String policy,
        String id,
        @Nullable String cause,
        @Nullable Duration ringTimeout) {}
