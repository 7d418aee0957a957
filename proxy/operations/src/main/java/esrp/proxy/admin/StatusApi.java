package esrp.proxy.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.lost.mapping.LostClient;
import esrp.proxy.config.Config;
import esrp.proxy.config.Reload;
import esrp.proxy.esinet.state.Report;
import esrp.proxy.esinet.state.SecurityPosture;
import esrp.proxy.esinet.state.ServiceState;
import esrp.proxy.esinet.state.StateValue;
import esrp.proxy.http.Response;
import esrp.proxy.select.Farm;
import esrp.proxy.select.Queue;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** How the proxy as a whole is, reloading it, and what it tells its subscribers of itself. */
final class StatusApi {
    private static final int MAX_REASON_LENGTH = 200;

    private final Managed proxy;
    private final Instant started = Instant.now().truncatedTo(ChronoUnit.SECONDS);

    StatusApi(Managed proxy) {
        this.proxy = proxy;
    }

    Response show() {
        Config config = proxy.config().get();
        Farm farm = proxy.node().farm();
        LostClient.Stats cache = proxy.mappings().stats();
        ObjectNode json = ApiJson.object()
                .put("name", config.name())
                .put("ready", proxy.node().isReady())
                .put("started", started.toString())
                .put(
                        "calls_in_queues",
                        Stream.concat(farm.queues().stream(), farm.unlistedQueues())
                                .mapToLong(Queue::calls)
                                .sum())
                .put("calls_in_setup", proxy.node().callsInSetUp())
                .put("cached_mappings", cache.entries())
                .put("ecrf_servers", config.lost().servers().size())
                .put("ecrf_servers_failing", cache.failedServers().size());
        return ApiJson.ok(json.set("service_state", serviceState()));
    }

    Response reload(ApiRequest request) {
        request.audit("change", "asked for a reload", List.of(), ApiJson.object());
        Reload outcome = proxy.reload().get();
        ObjectNode json = ApiJson.object();
        if (outcome.applied()) {
            outcome.needRestart().forEach(json.putArray("need_restart")::add);
            return ApiJson.ok(json);
        }
        json.put("error", "not reloaded, so the old configuration stays");
        outcome.problems().forEach(json.putArray("problems")::add);
        return ApiJson.response(422, json);
    }

    Response setServiceState(ApiRequest request) {
        JsonNode body = request.body();
        ServiceState state =
                StateValue.named(ServiceState.class, body.path("state").asText());
        SecurityPosture posture =
                StateValue.named(SecurityPosture.class, body.path("posture").asText());
        String reason = body.path("reason").asText("");
        if (state == null) {
            return ApiJson.error(400, "state must be one of " + String.join(", ", tokens(ServiceState.values())));
        }
        if (posture == null && body.hasNonNull("posture")) {
            return ApiJson.error(400, "posture must be one of " + String.join(", ", tokens(SecurityPosture.values())));
        }
        if (reason.length() > MAX_REASON_LENGTH) {
            return ApiJson.error(400, "reason must be at most " + MAX_REASON_LENGTH + " characters");
        }
        proxy.ownState().setService(state, reason);
        if (posture != null) proxy.ownState().setPosture(posture);
        request.audit("change", "set the service state to " + state.token(), List.of(), ApiJson.object());
        return ApiJson.ok(serviceState());
    }

    private ObjectNode serviceState() {
        Report.OfService service = proxy.ownState().service();
        SecurityPosture posture = service.posture();
        ObjectNode json = ApiJson.object()
                .put("state", service.state().token())
                .put("reason", service.reason())
                .put("posture", posture == null ? null : posture.token());
        tokens(ServiceState.values()).forEach(json.putArray("states")::add);
        tokens(SecurityPosture.values()).forEach(json.putArray("postures")::add);
        return json;
    }

    private static List<String> tokens(StateValue[] values) {
        return Arrays.stream(values).map(StateValue::token).toList();
    }
}
