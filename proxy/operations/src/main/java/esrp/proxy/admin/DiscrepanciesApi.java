package esrp.proxy.admin;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.esinet.discrepancy.Discrepancies;
import esrp.proxy.http.Response;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** Lists and resolves discrepancy reports. Each node keeps its own, and any node answers for all. */
public final class DiscrepanciesApi implements ApiPart {

    private static final int USUAL_LIMIT = 100;
    private static final int MAX_COMMENTS = 2_000;

    private final Discrepancies reports;

    public DiscrepanciesApi(Discrepancies reports) {
        this.reports = reports;
    }

    @Override
    public void addTo(Api api) {
        api.get("/api/discrepancies", Permission.READ_ALL, this::list, "state", "direction", "limit")
                .get("/api/discrepancies/{id}", Permission.READ_ALL, this::show)
                .on(
                        "POST",
                        "/api/discrepancies/{id}/resolution",
                        Permission.OPERATE_ALL,
                        this::resolve,
                        "resolution",
                        "comments");
    }

    private Response list(ApiRequest request) {
        Predicate<JsonNode> wanted =
                filter(request, "state", "open", "resolved").and(filter(request, "direction", "sent", "received"));
        String limit = requireNonNullElse(request.query("limit"), Integer.toString(USUAL_LIMIT));
        if (!limit.matches("\\d{1,9}")) throw ApiError.in("limit", "must be a whole number");
        List<ObjectNode> own = reports.list();
        long total = own.size();
        long open = own.stream()
                .filter(entry -> entry.path("state").asText().equals("open"))
                .count();
        List<JsonNode> found = new ArrayList<>();
        own.stream().filter(wanted).forEach(entry -> found.add(entry.put("node", request.node())));
        for (ApiRequest.NodeAnswer other : request.askOtherNodes()) {
            JsonNode theirs = other.json();
            total += theirs.path("total").asLong();
            open += theirs.path("open").asLong();
            theirs.path("discrepancies").forEach(found::add);
        }
        ObjectNode json = ApiJson.object()
                .put("enabled", reports.isOn())
                .put("open", open)
                .put("total", total);
        Discrepancies.RESOLUTIONS.forEach(json.putArray("resolutions")::add);
        found.stream()
                .sorted(Comparator.comparing(
                        entry -> Instant.parse(entry.path("time").asText()), Comparator.reverseOrder()))
                .limit(Integer.parseInt(limit))
                .forEach(json.putArray("discrepancies")::add);
        return ApiJson.ok(json);
    }

    private static Predicate<JsonNode> filter(ApiRequest request, String name, String one, String other) {
        String value = requireNonNullElse(request.query(name), "").toLowerCase(Locale.ROOT);
        if (value.isEmpty()) return entry -> true;
        if (!value.equals(one) && !value.equals(other)) throw ApiError.in(name, "must be " + one + " or " + other);
        return entry -> entry.path(name).asText().equals(value);
    }

    private Response show(ApiRequest request) {
        ObjectNode entry = reports.find(request.parameter("id"));
        return entry == null ? elsewhere(request) : ApiJson.ok(entry.put("node", request.node()));
    }

    private Response resolve(ApiRequest request) {
        String id = request.parameter("id");
        String typed = request.body().path("resolution").asText();
        String resolution = Discrepancies.RESOLUTIONS.stream()
                .filter(typed::equalsIgnoreCase)
                .findFirst()
                .orElseThrow(() ->
                        ApiError.in("resolution", "must be one of " + String.join(", ", Discrepancies.RESOLUTIONS)));
        String comments = request.body().path("comments").asText("");
        if (comments.length() > MAX_COMMENTS) throw ApiError.in("comments", "may have " + MAX_COMMENTS + " characters");
        if (reports.find(id) == null) return elsewhere(request);
        if (!reports.resolve(id, resolution, comments, request.user())) {
            throw new ApiError(409, "that report is already resolved");
        }
        request.audit(
                "resolve",
                "resolved discrepancy report " + id + " as " + resolution,
                List.of(),
                ApiJson.object().put("id", id).put("resolution", resolution));
        return show(request);
    }

    private static Response elsewhere(ApiRequest request) {
        return request.askOtherNodes().stream()
                .map(ApiRequest.NodeAnswer::response)
                .filter(response -> response.status() != 404)
                .findFirst()
                .orElseThrow(() -> new ApiError(404, "there is no such report"));
    }
}
