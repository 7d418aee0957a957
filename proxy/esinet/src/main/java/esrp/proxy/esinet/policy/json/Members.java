package esrp.proxy.esinet.policy.json;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.codec.sip.SipUri;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One JSON object of a policy. Names match in any letter case, a null counts as absent, one value stands for a list of
 * one, and numbers and booleans may be quoted.
 */
public final class Members {
    private final Map<String, JsonNode> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, String> unread = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final List<Members> children = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final List<SipUri> queues = new ArrayList<>();
    private String place;

    public Members(JsonNode object) throws PolicyException {
        this(object, "");
    }

    private Members(JsonNode object, String place) throws PolicyException {
        this.place = place;
        if (!object.isObject()) throw refusal("is not a JSON object");
        for (Map.Entry<String, JsonNode> member : object.properties()) {
            String name = member.getKey().strip();
            if (member.getValue().isNull()) continue;
            if (values.put(name, member.getValue()) != null) throw refusal(name + " is given twice");
            unread.put(name, name);
        }
        ignore("description", "extension");
    }

    /** Changes how messages name this object. */
    public void call(String name) {
        place = name + ": ";
    }

    public PolicyException refusal(String reason) {
        return new PolicyException(place + reason);
    }

    public void warn(String warning) {
        warnings.add(PolicyException.oneLine(place + warning));
    }

    /** All warnings from here down. i3 §2.8.3 has unknown members ignored, but most are misspellings. */
    public List<String> warnings() {
        List<String> all = new ArrayList<>(warnings);
        unread.values()
                .forEach(name -> all.add(PolicyException.oneLine(place + name + " is unknown here, and is ignored")));
        children.forEach(child -> all.addAll(child.warnings()));
        return all;
    }

    public void ignore(String... names) {
        Arrays.stream(names).forEach(unread::remove);
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    public String text(String name) throws PolicyException {
        String text = optionalText(name);
        if (text == null) throw refusal(name + " is missing");
        return text;
    }

    /** Null if it is absent or blank. */
    public @Nullable String optionalText(String name) throws PolicyException {
        ignore(name);
        JsonNode value = values.get(name);
        if (value != null && !value.isValueNode()) throw refusal(name + " must be a single value");
        return value == null || value.asText().isBlank() ? null : value.asText().strip();
    }

    /** The items of a list, or of text with commas, in lower case. */
    public List<String> words(String name) throws PolicyException {
        List<String> words = new ArrayList<>();
        for (JsonNode item : items(name)) {
            if (!item.isValueNode()) throw refusal(name + " must be a list of text");
            Arrays.stream(item.asText().toLowerCase(Locale.ROOT).split("[,\\s]+"))
                    .filter(word -> !word.isEmpty())
                    .forEach(words::add);
        }
        return List.copyOf(words);
    }

    public List<Members> objects(String name) throws PolicyException {
        List<Members> objects = new ArrayList<>();
        for (JsonNode item : items(name)) objects.add(new Members(item, place + name + "[" + objects.size() + "]: "));
        children.addAll(objects);
        return objects;
    }

    private Iterable<JsonNode> items(String name) {
        ignore(name);
        JsonNode value = values.get(name);
        return value == null ? List.of() : value.isArray() ? value : List.of(value);
    }

    public int integer(String name, int min, int max) throws PolicyException {
        String text = text(name);
        long value = text.matches("-?\\d{1,10}(\\.0+)?") ? new BigDecimal(text).longValue() : Long.MIN_VALUE;
        if (value < min || value > max) throw wrong(name, "a whole number from " + min + " to " + max);
        return (int) value;
    }

    /** False if it is absent. */
    public boolean flag(String name) throws PolicyException {
        return optionalText(name) != null
                && oneOf(name, List.of("true", "false")).equals("true");
    }

    /** The choice as it is spelt in {@code choices}. */
    public String oneOf(String name, Collection<String> choices) throws PolicyException {
        String text = text(name);
        for (String choice : choices) {
            if (choice.equalsIgnoreCase(text)) return choice;
        }
        throw wrong(name, "one of " + String.join(", ", choices));
    }

    public SipUri uri(String name) throws PolicyException {
        SipUri uri = SipUri.parse(text(name));
        if (uri == null) throw wrong(name, "a SIP URI, such as sip:sos@psap.example");
        return uri;
    }

    /** As {@link #uri}, for a PSAP or a queue that the proxy should know. */
    public SipUri queue(String name) throws PolicyException {
        SipUri uri = uri(name);
        queues.add(uri);
        return uri;
    }

    /** All that {@link #queue} has read from here down. */
    public List<SipUri> queues() {
        return Stream.concat(queues.stream(), children.stream().flatMap(child -> child.queues().stream()))
                .distinct()
                .toList();
    }

    public OffsetDateTime dateTime(String name) throws PolicyException {
        try {
            // RFC 3339 §5.6 lets a space stand for the T, and strftime writes the offset with no colon.
            return OffsetDateTime.parse(text(name).replace(' ', 'T').replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"));
        } catch (DateTimeParseException e) {
            throw wrong(name, "a date and time with an offset, such as 2030-01-31T08:00:00-06:00");
        }
    }

    public PolicyException wrong(String name, String expected) {
        return refusal(name + " is " + values.get(name) + ", which is not " + expected);
    }
}
