package esrp.proxy.esinet.policy.condition;

import static java.util.Objects.requireNonNull;

import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Compiles a rule's conditions into one. */
public final class Conditions {
    private interface Compiler {
        Condition compile(Members json) throws PolicyException;
    }

    private static final String TIME_PERIOD = "TimePeriodCondition";

    /** In the order of testing: cheap ones first, so that nothing is fetched for a rule that is false anyway. */
    private static final Map<String, Compiler> TYPES = new LinkedHashMap<>();

    static {
        TYPES.put(TIME_PERIOD, TimePeriod::of);
        TYPES.put("QueueStateCondition", StateConditions::queue);
        TYPES.put("ServiceStateCondition", StateConditions::service);
        TYPES.put("SecurityPostureCondition", StateConditions::posture);
        TYPES.put("IncomingQueueCondition", UriConditions::incomingQueue);
        TYPES.put("RequestUriCondition", UriConditions::requestUri);
        TYPES.put("SipHeaderCondition", HeaderConditions::header);
        TYPES.put("CallSourceCondition", HeaderConditions::source);
        TYPES.put("CallSuspicionCondition", HeaderConditions::suspicion);
        TYPES.put("CallingNumberVerificationStatusCondition", HeaderConditions::verification);
        TYPES.put("LocationCondition", Areas::condition);
        TYPES.put("MimeBodyCondition", BodyConditions::mime);
        TYPES.put("SdpOfferCondition", OfferConditions::of);
        TYPES.put("BodyPartCondition", BodyConditions::part);
        TYPES.put("LostServiceUrnCondition", UriConditions::lost);
        TYPES.put("NormalNextHopCondition", UriConditions::normalNextHop);
        TYPES.put("CapCondition", BodyConditions::cap);
        TYPES.put("AdditionalDataCondition", BodyConditions::additionalData);
    }

    private Conditions() {}

    /** All must hold, except that one of several time periods is enough. */
    public static Condition all(List<Members> conditions) throws PolicyException {
        Map<String, List<Condition>> byType = new HashMap<>();
        List<Condition> periods = new ArrayList<>();
        for (Members json : conditions) {
            String type = json.oneOf("conditionType", TYPES.keySet());
            Condition condition = requireNonNull(TYPES.get(type)).compile(json);
            boolean negated = json.flag("negation");
            if (type.equals(TIME_PERIOD) && !negated) {
                periods.add(condition);
            } else {
                byType.computeIfAbsent(type, first -> new ArrayList<>())
                        .add(negated ? facts -> !condition.holds(facts) : condition);
            }
        }
        List<Condition> ordered = new ArrayList<>();
        if (!periods.isEmpty()) ordered.add(any(periods));
        TYPES.keySet().forEach(type -> ordered.addAll(byType.getOrDefault(type, List.of())));
        return every(ordered);
    }

    static Condition every(List<Condition> conditions) {
        if (conditions.size() == 1) return conditions.get(0);
        Condition[] all = conditions.toArray(Condition[]::new);
        return facts -> {
            for (Condition condition : all) {
                if (!condition.holds(facts) || facts.isWaiting()) return false;
            }
            return true;
        };
    }

    static Condition any(List<Condition> conditions) {
        if (conditions.size() == 1) return conditions.get(0);
        Condition[] all = conditions.toArray(Condition[]::new);
        return facts -> {
            for (Condition condition : all) {
                if (condition.holds(facts)) return true;
            }
            return false;
        };
    }
}
