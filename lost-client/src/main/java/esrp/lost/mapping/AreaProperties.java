package esrp.lost.mapping;

import esrp.codec.sip.SipUri;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The properties of one local area, under this project's names or those of NENA's GIS model (NENA-STA-006). */
final class AreaProperties {
    // In lower case, in order of preference.
    private static final List<String> URI = List.of("uri", "serviceuri");
    private static final List<String> SERVICE = List.of("service", "serviceurn");
    private static final List<String> NAME = List.of("name", "dsplayname");
    private static final List<String> NUMBER = List.of("servicenum");

    private static final Pattern SPACES = Pattern.compile("[\\h\\v]+");
    private static final Pattern SERVICE_URN = Pattern.compile("urn:[a-z:]*service:[a-z0-9._-]+");

    private final Map<String, String> values = new HashMap<>();

    /** Names match in any letter case, since shapefiles turn them into capitals. An empty value counts as none. */
    void put(String name, String value) {
        String key = name.strip().toLowerCase(Locale.ROOT);
        if (URI.contains(key) || SERVICE.contains(key) || NAME.contains(key) || NUMBER.contains(key)) {
            String text = SPACES.matcher(value).replaceAll(" ").strip();
            if (!text.isEmpty() && key.equals(name)) {
                values.put(key, text);
            } else if (!text.isEmpty()) {
                values.putIfAbsent(key, text);
            }
        }
    }

    @Nullable
    String name() {
        return first(NAME);
    }

    /** @throws IllegalArgumentException saying what is wrong */
    Mapping toMapping(String source, String sourceId) {
        return new Mapping(service(), uri(), name(), first(NUMBER), source, sourceId);
    }

    private SipUri uri() {
        String text = first(URI);
        if (text == null) {
            throw new IllegalArgumentException(
                    "no \"uri\" property (or \"ServiceURI\"), such as \"sip:psap@example.org\"");
        }
        SipUri uri = SipUri.parse(text);
        if (uri == null) {
            throw new IllegalArgumentException("\"" + text + "\" is not a SIP URI, such as sip:psap@example.org");
        }
        return uri;
    }

    private String service() {
        String text = first(SERVICE);
        String service = text == null ? ServiceNames.SOS : text.toLowerCase(Locale.ROOT);
        if (!SERVICE_URN.matcher(service).matches()) {
            throw new IllegalArgumentException("\"" + text + "\" is not a service URN, such as urn:service:sos.fire");
        }
        return service;
    }

    private @Nullable String first(List<String> names) {
        return names.stream()
                .map(values::get)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }
}
