package esrp.proxy.esinet.policy.rules;

import esrp.proxy.call.Rule;
import esrp.proxy.esinet.policy.condition.Condition;
import esrp.proxy.esinet.policy.condition.Conditions;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import esrp.proxy.esinet.policy.port.ActingRule;
import esrp.proxy.esinet.policy.port.Notice;
import esrp.proxy.esinet.policy.port.PolicyType;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks and compiles one policy's JSON. */
final class PolicyReader {
    static final int MAX_RULES = 1000;
    private static final int MAX_RING_SECONDS = 3600;
    private static final int MAX_LABEL_LENGTH = 200;
    private static final List<String> ACTIONS =
            List.of("RouteAction", "BusyAction", "InvokePolicyAction", "NotifyAction", "LogAction");

    private final Members json;
    private final PolicyName name;
    private final String owner;
    private final Set<String> ids = new HashSet<>();
    private final Map<Integer, String> idsByPriority = new HashMap<>();

    PolicyReader(Members json) throws PolicyException {
        this.json = json;
        this.name = PolicyName.of(json);
        this.owner = json.text("policyOwner");
    }

    RoutePolicy read(Instant now) throws PolicyException {
        json.ignore("policyLastModificationTime");
        if (name.type() == PolicyType.NORMAL_NEXT_HOP) json.queue("policyQueueName");
        Instant expiry = expiryOf(json);
        if (expiry != null && !now.isBefore(expiry)) {
            throw json.refusal("expired at " + expiry + " (policyExpirationTime)");
        }
        if (!json.has("policyRules")) throw json.refusal("policyRules is missing");
        List<Members> written = json.objects("policyRules");
        if (written.size() > MAX_RULES) throw json.refusal("has more than " + MAX_RULES + " rules");
        List<PolicyRule> rules = new ArrayList<>();
        for (Members rule : written) rules.add(rule(rule));
        rules.sort(Comparator.comparingInt(rule -> -rule.logged().priority()));
        return new RoutePolicy(name, owner, expiry, List.copyOf(rules), json.warnings(), json.queues());
    }

    static @Nullable Instant expiryOf(Members json) throws PolicyException {
        return json.optionalText("policyExpirationTime") == null
                ? null
                : json.dateTime("policyExpirationTime").toInstant();
    }

    private PolicyRule rule(Members rule) throws PolicyException {
        String id = label(rule, "id");
        rule.call("rule " + id);
        if (!ids.add(id)) throw rule.refusal("another rule has the same id");
        int priority = rule.integer("priority", 0, Integer.MAX_VALUE);
        String rival = idsByPriority.put(priority, id);
        if (rival != null) throw rule.refusal("rule " + rival + " has the same priority, " + priority);
        Condition condition = Conditions.all(rule.objects("conditions"));
        List<Action> reports = new ArrayList<>();
        Action decision = null;
        for (Members written : rule.objects("actions")) {
            Action action = action(written);
            if (!action.decides()) {
                reports.add(action);
            } else if (decision == null) {
                decision = action;
            } else {
                throw rule.refusal("has more than one of RouteAction, BusyAction and InvokePolicyAction");
            }
        }
        if (decision == null && reports.isEmpty()) throw rule.refusal("has no actions");
        return new PolicyRule(logged(id, priority), recorded(id, decision), condition, List.copyOf(reports), decision);
    }

    private ActingRule logged(String id, int priority) throws PolicyException {
        return name.type() == PolicyType.OTHER
                ? new ActingRule(owner, name.type(), null, writtenName(), id, priority)
                : new ActingRule(owner, name.type(), writtenName(), null, id, priority);
    }

    private Rule recorded(String id, @Nullable Action decision) throws PolicyException {
        String policy = name.type().token() + " " + writtenName();
        return decision instanceof Action.Route route
                ? new Rule(policy, id, route.cause(), route.ringTimeout())
                : new Rule(policy, id, null, null);
    }

    private String writtenName() throws PolicyException {
        return json.text(name.type() == PolicyType.OTHER ? "policyId" : "policyQueueName");
    }

    private static Action action(Members action) throws PolicyException {
        return switch (action.oneOf("actionType", ACTIONS)) {
            case "RouteAction" -> route(action);
            case "BusyAction" -> new Action.Busy();
            case "InvokePolicyAction" -> invoke(action);
            case "NotifyAction" ->
                new Action.Notify(new Notice(
                        action.text("eventCode"),
                        action.integer("urgency", 0, 100),
                        action.optionalText("recipient"),
                        action.optionalText("comment")));
            default -> new Action.Log(action.text("message"));
        };
    }

    private static Action route(Members action) throws PolicyException {
        int seconds = action.has("rnaTimer") ? action.integer("rnaTimer", 0, MAX_RING_SECONDS) : 0;
        String cause = action.optionalText("cause") == null ? null : label(action, "cause");
        return new Action.Route(action.queue("recipientUri"), cause, seconds == 0 ? null : Duration.ofSeconds(seconds));
    }

    private static Action invoke(Members action) throws PolicyException {
        boolean ofNextHop = PolicyName.typeOf(action) == PolicyType.NORMAL_NEXT_HOP
                && action.optionalText("policyQueueName") == null;
        return new Action.Invoke(ofNextHop ? null : PolicyName.of(action));
    }

    /** Text that goes into History-Info. */
    private static String label(Members object, String member) throws PolicyException {
        String text = object.text(member);
        if (text.length() > MAX_LABEL_LENGTH || text.chars().anyMatch(Character::isISOControl)) {
            throw object.refusal(member + " must be one line of at most " + MAX_LABEL_LENGTH + " characters");
        }
        return text;
    }
}
