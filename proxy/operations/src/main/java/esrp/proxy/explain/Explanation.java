package esrp.proxy.explain;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.explain.Phrases.Phrase;
import esrp.proxy.explain.Step.Stage;
import esrp.proxy.explain.Step.Tone;
import esrp.proxy.metrics.EnumCounter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A call's record, as a timeline in plain words. A record with no outcome is of a call that is only being offered. */
public final class Explanation {
    private final JsonNode record;
    private final List<Step> steps = new ArrayList<>();

    /** Takes a record as docs/records.md describes it. Any field may be missing. */
    public Explanation(JsonNode record) {
        this.record = record;
        arrive();
        problems(Stage.LOCATE);
        if (wasRoutedByPlace()) locate();
        problems(Stage.MAP);
        if (wasRoutedByPlace()) map();
        problems(Stage.RULE);
        offers();
        if (record.has("outcome")) end();
    }

    public List<Step> steps() {
        return Collections.unmodifiableList(steps);
    }

    /** The tone of the worst step. */
    public Tone tone() {
        return Collections.max(steps.stream().map(Step::tone).toList());
    }

    /** The queue that answered, else the last one that was tried, else null. */
    public @Nullable String queue() {
        String queue = null;
        for (JsonNode attempt : record.path("tries")) {
            queue = attempt.path("queue").asText();
            if (attempt.path("result").asText().equals("answered")) break;
        }
        return queue;
    }

    public String summary() {
        if (!record.has("outcome")) return "Would go to " + queue();
        String outcome = Phrases.outcome(text("outcome")).text();
        return text("outcome").equals("answered") ? outcome + " by " + queue() : outcome;
    }

    public ObjectNode toJson() {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        json.put("summary", summary()).put("tone", EnumCounter.label(tone())).put("queue", queue());
        ArrayNode timeline = json.putArray("timeline");
        steps.forEach(step -> timeline.add(step.toJson()));
        return json.set("record", record);
    }

    private void arrive() {
        String detail = "%s for %s from %s, sent by %s over %s."
                .formatted(
                        text("method"),
                        text("service"),
                        text("caller"),
                        text("source"),
                        text("transport").toUpperCase(Locale.ROOT));
        if (!record.path("purposes").isEmpty()) detail += " Additional data: " + joined(record.path("purposes")) + ".";
        add(Stage.ARRIVE, Phrases.kind(text("kind")), record.has("time") ? 0 : -1, detail);
    }

    /** Callbacks and transfers name their target, and a call that is turned away at once is never located. */
    private boolean wasRoutedByPlace() {
        if (record.has("location") || record.has("mapped_uri")) return true;
        JsonNode first = record.path("tries").path(0);
        return first.has("choice") && !first.path("choice").asText().equals("direct");
    }

    private void locate() {
        long at = record.path("steps_us").path("locate").asLong(-1);
        if (text("location_source").equals("reference") && !record.has("location")) {
            add(Stage.LOCATE, Phrases.UNFETCHED, at, "");
            return;
        }
        add(Stage.LOCATE, Phrases.location(text("location_source")), at, place(record.path("location")));
    }

    private static String place(JsonNode location) {
        if (location.has("civic")) {
            StringJoiner fields = new StringJoiner(", ");
            location.path("civic")
                    .properties()
                    .forEach(field ->
                            fields.add(field.getKey() + "=" + field.getValue().asText()));
            return fields.toString();
        }
        if (!location.has("lat")) return "";
        String centre = String.format(
                Locale.ROOT,
                "%.5f, %.5f",
                location.path("lat").asDouble(),
                location.path("lon").asDouble());
        if (location.has("radius")) {
            return "Within " + Math.round(location.path("radius").asDouble()) + " m of " + centre + ".";
        }
        String shape = location.path("shape").asText();
        return shape.equals("Point") ? "At " + centre + "." : shape + " around " + centre + ".";
    }

    private void map() {
        // A rule may route a call without ever asking for its mapping.
        if (!record.has("mapped_uri") && record.has("rule")) return;
        JsonNode times = record.path("steps_us");
        long at = times.has("map")
                ? times.path("locate").asLong() + times.path("map").asLong()
                : -1;
        Phrase how = Phrases.mapping(text("mapping_source"));
        String title = record.has("mapped_uri") ? "Mapped to " + text("mapped_uri") : "No PSAP was found";
        String detail =
                record.has("mapped_by") ? "The operator's own map decided, by " + text("mapped_by") + "." : how.text();
        steps.add(new Step(Stage.MAP, how.tone(), at, title, detail));
    }

    private void offers() {
        JsonNode shown = null;
        for (JsonNode attempt : record.path("tries")) {
            JsonNode rule = attempt.get("rule");
            if (rule != null && !rule.equals(shown)) {
                rule(rule, "chose where to send it");
                shown = rule;
            }
            offer(attempt);
        }
        JsonNode last = record.get("rule");
        if (last != null && !last.equals(shown)) rule(last, "was the last to act");
    }

    private void rule(JsonNode rule, String deed) {
        String title = "Rule " + rule.path("id").asText() + " " + deed;
        steps.add(new Step(
                Stage.RULE,
                Tone.GOOD,
                -1,
                title,
                "Policy: " + rule.path("policy").asText() + "."));
    }

    private void offer(JsonNode attempt) {
        Phrase why = Phrases.choice(attempt.path("choice").asText());
        Phrase result = Phrases.result(attempt.path("result").asText());
        String status = attempt.has("status") ? " (" + attempt.path("status").asInt() + ")" : "";
        steps.add(new Step(
                Stage.OFFER,
                Collections.max(List.of(why.tone(), result.tone())),
                attempt.path("at_us").asLong(-1),
                "Offered to " + attempt.path("queue").asText(),
                result.text().isEmpty() ? why.text() : why.text() + " " + result.text() + status + "."));
    }

    private void end() {
        String detail = "The caller got " + record.path("status").asInt() + ".";
        add(Stage.END, Phrases.outcome(text("outcome")), record.path("total_us").asLong(-1), detail);
    }

    private void problems(Stage before) {
        for (JsonNode note : record.path("problems")) {
            String problem = note.path("problem").asText();
            if (Phrases.stageOf(problem) == before) {
                add(before, Phrases.problem(problem), -1, note.path("detail").asText());
            }
        }
    }

    private void add(Stage stage, Phrase title, long micros, String detail) {
        steps.add(new Step(stage, title.tone(), micros, title.text(), detail));
    }

    private String text(String field) {
        return record.path(field).asText();
    }

    private static String joined(JsonNode array) {
        StringJoiner items = new StringJoiner(", ");
        array.forEach(item -> items.add(item.asText()));
        return items.toString();
    }
}
