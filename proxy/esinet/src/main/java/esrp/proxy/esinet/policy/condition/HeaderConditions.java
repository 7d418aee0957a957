package esrp.proxy.esinet.policy.condition;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.Via;
import esrp.codec.text.Span;
import esrp.proxy.call.LocationSource;
import esrp.proxy.esinet.policy.facts.Facts;
import esrp.proxy.esinet.policy.facts.HeaderName;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Conditions on a request's headers. */
final class HeaderConditions {
    private static final HeaderName VIA = HeaderName.of("Via");
    private static final HeaderName CALL_INFO = HeaderName.of("Call-Info");
    private static final List<HeaderName> IDENTITIES =
            List.of(HeaderName.of("P-Asserted-Identity"), HeaderName.of("From"));
    private static final String NOT_VERIFIED = "no-tn-validation";
    private static final List<String> VERDICTS = List.of("tn-validation-passed", "tn-validation-failed", NOT_VERIFIED);
    private static final Set<LocationSource> CALLERS_OWN =
            EnumSet.of(LocationSource.BODY, LocationSource.REFERENCE, LocationSource.GUESS);
    private static final int MAX_SCORE = 100;

    private HeaderConditions() {}

    static Condition header(Members json) throws PolicyException {
        String field = json.text("field").replaceFirst(":$", "");
        if (!field.matches("[\\w.!%*+`'~-]+")) throw json.wrong("field", "a header's name");
        HeaderName name = HeaderName.of(field);
        if (!json.oneOf("operator", List.of("EQ", "SS", "IS", "NE")).equals("IS")) {
            Comparison comparison = Comparison.of(json, "EQ", "SS", "NE");
            return facts -> comparison.test(facts.header(name));
        }
        return switch (json.text("content").toLowerCase(Locale.ROOT)) {
            case "missing" -> facts -> facts.header(name).isEmpty();
            case "erroneous" -> facts -> isErroneous(name, facts);
            default -> HeaderPattern.of(name, json);
        };
    }

    private static boolean isErroneous(HeaderName name, Facts facts) {
        List<String> values = facts.header(name);
        if (values.isEmpty()) return false;
        if (name.known() == Header.GEOLOCATION) {
            return !CALLERS_OWN.contains(facts.call().locationSource());
        }
        return values.stream().anyMatch(value -> value.isEmpty() || value.lastIndexOf('<') > value.lastIndexOf('>'));
    }

    /** The hosts that the call has passed: those of Via, and the one that a border element names as its source. */
    static Condition source(Members json) throws PolicyException {
        Comparison comparison = Comparison.of(json, "EQ", "SS", "NE");
        return facts -> {
            List<String> hosts = new ArrayList<>();
            Via via = new Via();
            facts.header(VIA)
                    .forEach(value -> hosts.add(via.wrap(Span.of(value)).host().toString()));
            callInfo(facts, "emergency-source").forEach(uri -> hosts.add(uri.substring(uri.indexOf('@') + 1)));
            return comparison.test(hosts);
        };
    }

    static Condition suspicion(Members json) throws PolicyException {
        int from = json.integer("scoreFrom", 0, MAX_SCORE);
        int to = json.integer("scoreTo", from, MAX_SCORE);
        return facts -> callInfo(facts, "emergency-CallSuspicion")
                .mapToInt(HeaderConditions::score)
                .anyMatch(score -> score >= from && score <= to);
    }

    /** The first piece of the URI that is a number, or -1. */
    private static int score(String uri) {
        for (String piece :
                uri.replace('/', ':').replace('=', ':').replace('@', ':').split(":")) {
            long number = Span.of(piece).toUnsignedInt();
            if (number >= 0 && number <= MAX_SCORE) return (int) number;
        }
        return -1;
    }

    private static Stream<String> callInfo(Facts facts, String purpose) {
        return facts.header(CALL_INFO).stream()
                .map(value -> new Address().wrap(Span.of(value)))
                .filter(value -> {
                    Span given = value.parameter("purpose");
                    return given != null && given.equalsIgnoreCase(purpose);
                })
                .map(value -> value.uri().toString());
    }

    static Condition verification(Members json) throws PolicyException {
        json.oneOf("content", List.of("TN-Validation-Passed", "TN-Validation-Failed", "No-TN-Validation"));
        Comparison comparison = Comparison.of(json, "EQ", "NE");
        return facts -> comparison.test(List.of(verdict(facts)));
    }

    // 3GPP TS 24.229 §7.2A.20: verstat is a parameter of the caller's number.
    private static String verdict(Facts facts) {
        for (HeaderName identity : IDENTITIES) {
            for (String value : facts.header(identity)) {
                int afterDisplayName = Math.max(0, value.lastIndexOf('<'));
                for (String verdict : VERDICTS) {
                    if (value.indexOf(";verstat=" + verdict, afterDisplayName) >= 0) return verdict;
                }
            }
        }
        return NOT_VERIFIED;
    }
}
