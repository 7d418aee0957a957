package esrp.proxy.admin;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.codec.location.Point;
import esrp.lost.mapping.LostClient;
import esrp.lost.mapping.ServiceArea;
import esrp.proxy.http.Response;
import esrp.proxy.metrics.EnumCounter;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** The cached and local service areas, thinned for drawing, and dropping cached ones. */
final class AreasApi {
    private static final int MAX_AREAS = 1_000;
    private static final int MAX_VERTICES = 24_000;
    private static final int MAX_VERTICES_PER_AREA = 1_000;

    private final LostClient mappings;

    AreasApi(LostClient mappings) {
        this.mappings = mappings;
    }

    Response list() {
        // The last are the ones to keep: the local areas, and then those that need attention.
        List<ServiceArea> all = mappings.areas().stream()
                .sorted(Comparator.comparing(ServiceArea::contradicted))
                .toList();
        List<ServiceArea> shown = all.subList(Math.max(0, all.size() - MAX_AREAS), all.size());
        ObjectNode json = ApiJson.object();
        ArrayNode areas = json.putArray("areas");
        shown.forEach(area -> areas.add(toJson(area, Math.min(MAX_VERTICES_PER_AREA, MAX_VERTICES / shown.size()))));
        return ApiJson.ok(json.put("omitted", all.size() - shown.size()));
    }

    Response drop(ApiRequest request) {
        if (!mappings.drop(request.parameter("id"))) return ApiJson.error(404, "no cached mapping has that id");
        request.audit("change", "dropped a cached mapping", List.of(), ApiJson.object());
        return ApiJson.ok(ApiJson.object().put("dropped", 1));
    }

    Response dropAll(ApiRequest request) {
        int dropped = mappings.dropAll();
        request.audit("change", "dropped all " + dropped + " cached mappings", List.of(), ApiJson.object());
        return ApiJson.ok(ApiJson.object().put("dropped", dropped));
    }

    private static ObjectNode toJson(ServiceArea area, int maxVertices) {
        Instant freshUntil = area.freshUntil();
        ObjectNode json = ApiJson.object()
                .put("id", area.id())
                .put("name", area.mapping().displayName())
                .put("service", area.mapping().service())
                .put("uri", area.mapping().uri().toString())
                .put("source", EnumCounter.label(area.source()))
                .put("fresh_until", freshUntil == null ? null : freshUntil.toString())
                .put("contradicted", area.contradicted())
                .put("contradicted_by", Objects.toString(area.contradictedBy(), null));
        ArrayNode rings = json.putArray("rings");
        for (List<Point> ring : area.rings(maxVertices)) {
            ArrayNode points = rings.addArray();
            ring.forEach(point -> points.addArray().add(toAMetre(point.lat())).add(toAMetre(point.lon())));
        }
        return json;
    }

    private static double toAMetre(double degrees) {
        return Math.round(degrees * 1e5) / 1e5;
    }
}
