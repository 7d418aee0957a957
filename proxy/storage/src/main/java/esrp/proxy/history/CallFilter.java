package esrp.proxy.history;

import esrp.proxy.call.Outcome;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/**
 * Which calls are wanted. Every part must hold.
 *
 * @param since the earliest arrival, in milliseconds
 * @param until the first arrival that is too late
 * @param places for each set, the call must have one of its {@link CallRecord#places()} in it
 * @param outcomes any of them; empty for all
 * @param routed any of them; empty for all
 */
public record CallFilter(long since, long until, List<Set<String>> places, Set<Outcome> outcomes, Set<Routed> routed) {
    static final List<String> IDENTIFIERS = List.of("id", "call_identifier", "sip_call_id", "incident_identifier");

    public static final CallFilter ALL = new CallFilter(0, Long.MAX_VALUE, List.of(), Set.of(), Set.of());

    public static Set<Outcome> unanswered() {
        return EnumSet.complementOf(EnumSet.of(Outcome.ANSWERED));
    }

    public boolean matches(CallRecord call) {
        if (call.millis() < since || call.millis() >= until) return false;
        if (!outcomes.isEmpty() && (call.outcome() == null || !outcomes.contains(call.outcome()))) return false;
        if (!routed.isEmpty() && Collections.disjoint(routed, call.routed())) return false;
        return places.stream().noneMatch(any -> Collections.disjoint(any, call.places()));
    }

    /** The part of {@link #matches} that the index can tell without the line. */
    IntPredicate onFacts() {
        int outcomeBits = outcomes.stream().mapToInt(CallFacts::bit).sum();
        int routedBits = routed.stream().mapToInt(CallFacts::bit).sum();
        return facts ->
                (outcomeBits == 0 || (facts & outcomeBits) != 0) && (routedBits == 0 || (facts & routedBits) != 0);
    }

    /** The shortest lists that hold every match. */
    Set<String> terms() {
        if (!places.isEmpty()) return places.get(0).stream().map(Terms::ofPlace).collect(Collectors.toSet());
        if (!routed.isEmpty()) return routed.stream().map(Terms::ofRouted).collect(Collectors.toSet());
        return Set.of(outcomes.isEmpty() || outcomes.contains(Outcome.ANSWERED) ? Terms.EVERY_CALL : Terms.UNANSWERED);
    }
}
