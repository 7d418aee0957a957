package esrp.proxy.esinet.policy.port;

import org.jspecify.annotations.Nullable;

/**
 * A rule and its policy, as log events name them.
 *
 * @param queueName null for {@link PolicyType#OTHER}
 * @param policyId null for the other two types
 */
public record ActingRule(
        String policyOwner,
        PolicyType policyType,
        @Nullable String queueName,
        @Nullable String policyId,
        String id,
        int priority) {}
