package esrp.proxy.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.explain.Explanation;
import esrp.proxy.http.Request;
import esrp.proxy.http.Response;
import esrp.proxy.metrics.EnumCounter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Recent calls, and why each went where it did. */
final class CallsApi {
    private static final int DEFAULT_LIMIT = 50;
    private static final int MAX_LIMIT = 500;
    private static final int MAX_QUERY_LENGTH = 300;
    private static final List<String> LISTED_FIELDS = List.of(
            "id",
            "time",
            "caller",
            "kind",
            "service",
            "outcome",
            "status",
            "location_source",
            "location",
            "routing_us");

    private record Found(List<JsonNode> records, RecordFiles.End end) {}

    private final RecordFiles files;

    CallsApi(RecordFiles files) {
        this.files = files;
    }

    Response list(Request request) {
        String query = Objects.requireNonNullElse(request.query("q"), "");
        String asked = Objects.requireNonNullElse(request.query("limit"), Integer.toString(DEFAULT_LIMIT));
        int limit = asked.matches("[0-9]{1,9}") ? Integer.parseInt(asked) : 0;
        if (limit < 1 || limit > MAX_LIMIT) return ApiJson.error(400, "limit must be from 1 to " + MAX_LIMIT);
        if (query.length() > MAX_QUERY_LENGTH) {
            return ApiJson.error(400, "q must be at most " + MAX_QUERY_LENGTH + " characters");
        }
        SearchText search = new SearchText(query);
        Found found = find(search, search::matches, limit);
        ObjectNode json = ApiJson.object();
        ArrayNode calls = json.putArray("calls");
        found.records.forEach(record -> calls.add(inBrief(record)));
        return ApiJson.ok(json.put("searched", EnumCounter.label(found.end)));
    }

    Response show(Request request) {
        String id = request.parameter("id");
        Predicate<JsonNode> isNamed = record -> Stream.of("id", "call_identifier", "sip_call_id")
                .anyMatch(field -> record.path(field).asText().equals(id));
        List<JsonNode> records = find(new SearchText(id), isNamed, 1).records;
        return records.isEmpty()
                ? ApiJson.error(404, "no recent call has that identifier")
                : ApiJson.ok(new Explanation(records.get(0)).toJson());
    }

    private Found find(SearchText search, Predicate<JsonNode> isWanted, int limit) {
        // By id, because a file that is rotated meanwhile is read twice.
        Map<String, JsonNode> found = new LinkedHashMap<>();
        try {
            RecordFiles.End end = files.read((bytes, from, to) -> {
                if (!search.occursIn(bytes, from, to)) return true;
                JsonNode record = ApiJson.read(bytes, from, to);
                if (record.has("id") && isWanted.test(record)) found.putIfAbsent(record.path("id").asText(), record);
                return found.size() < limit;
            });
            return new Found(List.copyOf(found.values()), end);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ObjectNode inBrief(JsonNode record) {
        ObjectNode json = ApiJson.object();
        LISTED_FIELDS.stream().filter(record::has).forEach(field -> json.set(field, record.get(field)));
        Explanation explanation = new Explanation(record);
        return json.put("queue", explanation.queue()).put("tone", EnumCounter.label(explanation.tone()));
    }
}
