package esrp.proxy.esinet.policy.condition;

import esrp.proxy.esinet.policy.facts.Facts;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The SdpOfferCondition: every member that it gives must hold. */
final class OfferConditions {
    /** i3's names for streams, and SDP's. */
    private static final Map<String, Set<String>> MEDIA = new TreeMap<>(Map.of(
            "Audio", Set.of("audio"),
            "Video", Set.of("video"),
            "Rtt", Set.of("text"),
            "Im", Set.of("message"),
            "Text", Set.of("text", "message")));

    private OfferConditions() {}

    static Condition of(Members json) throws PolicyException {
        List<Condition> tests = new ArrayList<>();
        for (Map.Entry<String, Set<String>> kind : MEDIA.entrySet()) {
            Set<String> media = kind.getValue();
            String flag = kind.getKey().toLowerCase(Locale.ROOT);
            if (json.has(flag)) {
                boolean wanted = json.flag(flag);
                tests.add(facts -> facts.attachments().offer().has(media) == wanted);
            }
            List<String> ranges = json.words("lang" + kind.getKey());
            if (!ranges.isEmpty()) {
                tests.add(facts -> firstAmong(ranges, media, facts).isPresent());
            }
            for (Members preference : json.objects("lang" + kind.getKey() + "Pref")) {
                tests.add(preference(preference, media));
            }
        }
        if (tests.isEmpty()) throw json.refusal("names no medium and no language");
        return Conditions.every(tests);
    }

    /** Of the languages in {@code langList}, the caller likes {@code langTest} best. */
    private static Condition preference(Members json, Set<String> media) throws PolicyException {
        String wanted = json.text("langTest").toLowerCase(Locale.ROOT);
        List<String> ranges = Stream.concat(json.words("langList").stream(), Stream.of(wanted))
                .toList();
        return facts -> firstAmong(ranges, media, facts)
                .filter(tag -> covers(wanted, tag))
                .isPresent();
    }

    private static Optional<String> firstAmong(List<String> ranges, Set<String> media, Facts facts) {
        return facts.attachments()
                .offer()
                .languages(media)
                .filter(tag -> ranges.stream().anyMatch(range -> covers(range, tag)))
                .findFirst();
    }

    // RFC 4647 §3.3.1: "es" covers "es-MX".
    private static boolean covers(String range, String tag) {
        return tag.startsWith(range) && (tag.length() == range.length() || tag.charAt(range.length()) == '-');
    }
}
