package esrp.proxy.esinet.policy.rules;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.codec.sip.SipUri;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One compiled policy. */
public final class RoutePolicy {
    private final PolicyName name;
    private final String owner;
    private final @Nullable Instant expiry;
    private final List<PolicyRule> rules;
    private final List<String> warnings;
    private final List<SipUri> queues;

    RoutePolicy(
            PolicyName name,
            String owner,
            @Nullable Instant expiry,
            List<PolicyRule> rules,
            List<String> warnings,
            List<SipUri> queues) {
        this.name = name;
        this.owner = owner;
        this.expiry = expiry;
        this.rules = rules;
        this.warnings = warnings;
        this.queues = queues;
    }

    /** Compiles a policy, and refuses one that has expired by {@code now}. */
    public static RoutePolicy of(JsonNode json, Instant now) throws PolicyException {
        return new PolicyReader(new Members(json)).read(now);
    }

    /** Null if the policy never expires. */
    public static @Nullable Instant expiryOf(JsonNode json) throws PolicyException {
        return PolicyReader.expiryOf(new Members(json));
    }

    /** The PSAPs and queues that it applies to, tests or routes to. */
    public List<SipUri> queues() {
        return queues;
    }

    public PolicyName name() {
        return name;
    }

    public String owner() {
        return owner;
    }

    public @Nullable Instant expiry() {
        return expiry;
    }

    public boolean hasExpired(Instant now) {
        return expiry != null && !now.isBefore(expiry);
    }

    /** The same rules, which run for as long as they are loaded. */
    public RoutePolicy withoutExpiry() {
        return new RoutePolicy(name, owner, null, rules, warnings, queues);
    }

    /** What is valid, but probably not what the author meant. */
    public List<String> warnings() {
        return warnings;
    }

    /** The highest priority first. */
    List<PolicyRule> rules() {
        return rules;
    }
}
