package esrp.proxy.esinet.policy.condition;

import static java.util.Objects.requireNonNullElse;

import esrp.codec.sip.SipUri;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Conditions on the state of a queue or a service. One that has reported nothing is taken to be well. */
final class StateConditions {
    private static final List<String> QUEUE_STATES =
            List.of("Active", "Standby", "Inactive", "Disabled", "Full", "ResourceExhausted", "Unreachable");
    private static final List<String> SERVICE_STATES = List.of(
            "Normal",
            "ScheduledMaintenanceAvailable",
            "MajorIncidentInProgress",
            "Partial",
            "Unstaffed",
            "ScheduledMaintenanceDown",
            "Overloaded",
            "GoingDown",
            "Down",
            "Unreachable");
    private static final List<String> POSTURES = List.of("Green", "Yellow", "Orange", "Red");

    private record Wanted(String value, boolean equal) {
        static Wanted of(Members json, List<String> registry) throws PolicyException {
            String value = json.text("value");
            // A registry may grow, so a value outside it is no error.
            Optional<String> known =
                    registry.stream().filter(value::equalsIgnoreCase).findFirst();
            if (known.isEmpty()) json.warn("value " + value + " is not one of " + String.join(", ", registry));
            String member = json.has("operator") && !json.has("condition") ? "operator" : "condition";
            return new Wanted(
                    known.orElse(value), json.oneOf(member, List.of("EQ", "NE")).equals("EQ"));
        }

        boolean isMetBy(String state) {
            return value.equalsIgnoreCase(state) == equal;
        }
    }

    private StateConditions() {}

    static Condition queue(Members json) throws PolicyException {
        SipUri queue = json.queue("queue");
        Wanted wanted = Wanted.of(json, QUEUE_STATES);
        return facts -> wanted.isMetBy(facts.queueState(queue));
    }

    static Condition service(Members json) throws PolicyException {
        String service = serviceName(json);
        Wanted wanted = Wanted.of(json, SERVICE_STATES);
        return facts -> wanted.isMetBy(requireNonNullElse(facts.states().serviceState(service), "Normal"));
    }

    static Condition posture(Members json) throws PolicyException {
        String service = serviceName(json);
        Wanted wanted = Wanted.of(json, POSTURES);
        return facts -> wanted.isMetBy(requireNonNullElse(facts.states().securityPosture(service), "Green"));
    }

    private static String serviceName(Members json) throws PolicyException {
        String text = json.text("service");
        SipUri uri = SipUri.parse(text);
        return uri != null ? uri.host() : text.toLowerCase(Locale.ROOT);
    }
}
