package esrp.proxy.esinet.policy.condition;

import esrp.proxy.esinet.policy.facts.Facts;

/** A test of a call. Its answer means nothing if it leaves the facts waiting. */
@FunctionalInterface
public interface Condition {
    boolean holds(Facts facts);
}
