package esrp.proxy.admin;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.codec.sip.SipUri;
import esrp.proxy.http.Response;
import esrp.proxy.metrics.EnumCounter;
import esrp.proxy.select.Farm;
import esrp.proxy.select.Psap;
import esrp.proxy.select.Queue;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Each queue's load and state, and closing and opening it. */
final class QueuesApi {
    /** Of the queues that only a mapping or a rule has named, so many are shown: the closed and the down first. */
    private static final int MAX_UNLISTED = 200;

    private final Farm farm;
    private final ClosedQueues closed;

    QueuesApi(Farm farm, ClosedQueues closed) {
        this.farm = farm;
        this.closed = closed;
    }

    Response list() {
        Map<Queue, ObjectNode> shown = new LinkedHashMap<>();
        farm.queues().forEach(queue -> shown.put(queue, toJson(queue)));
        for (Psap psap : farm.psaps()) {
            for (Psap.Member member : psap.members()) {
                ArrayNode serves =
                        shown.computeIfAbsent(member.queue(), this::toJson).withArrayProperty("psaps");
                serves.addObject()
                        .put("uri", psap.uri().toString())
                        .put("tier", member.tier())
                        .put("weight", member.weight());
            }
        }
        ObjectNode json = ApiJson.object();
        // Sorted as copies, since the queues themselves keep changing.
        List<ObjectNode> unlisted = farm.unlistedQueues()
                .map(this::toJson)
                .sorted(Comparator.comparing((ObjectNode queue) ->
                                queue.path("state").asText().equals("open"))
                        .thenComparing(queue -> queue.path("uri").asText()))
                .toList();
        json.putArray("queues")
                .addAll(shown.values())
                .addAll(unlisted.subList(0, Math.min(unlisted.size(), MAX_UNLISTED)));
        return ApiJson.ok(json.put("omitted", Math.max(0, unlisted.size() - MAX_UNLISTED)));
    }

    Response setClosed(ApiRequest request, boolean close) {
        SipUri uri = SipUri.parse(request.body().path("uri").asText());
        if (uri == null) return ApiJson.error(400, "the body must be like {\"uri\": \"sip:floor-a@county.example\"}");
        Queue queue = farm.listedQueue(uri);
        if (queue == null) {
            queue = farm.unlistedQueues()
                    .filter(other -> other.uri().equals(uri))
                    .findAny()
                    .orElse(null);
        }
        if (queue == null) return ApiJson.error(404, "there is no queue " + uri);
        boolean saved = closed.set(queue, close);
        request.audit("change", (close ? "closed " : "opened ") + queue.uri(), List.of(), ApiJson.object());
        return ApiJson.ok(ApiJson.object()
                .put("uri", queue.uri().toString())
                .put("state", EnumCounter.label(queue.state()))
                .put("saved", saved));
    }

    private ObjectNode toJson(Queue queue) {
        ObjectNode json = ApiJson.object()
                .put("uri", queue.uri().toString())
                .put("state", EnumCounter.label(queue.state()))
                .put("calls", queue.calls())
                .put("capacity", queue.capacity())
                .put("listed", farm.listedQueue(queue.uri()) == queue)
                .put("default_route", farm.defaultRoute().has(queue));
        json.putArray("psaps");
        return json;
    }
}
