package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.codec.location.Point;
import esrp.proxy.demo.parts.Content;
import esrp.proxy.demo.parts.Psap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiTest {
    private CountyProxy site;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        site = new CountyProxy(folder);
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aCallIsFoundByItsNumberAndExplainedEvenAfterARestart() throws Exception {
        site.main.behave(Psap.Manner.BUSY);
        site.call("tel:+1-512-555-0142", CountyProxy.IN_THE_COUNTY);
        site.call("sip:+15125550199@carrier.example", Content.voice().at(Point.of(1, 1)));
        site.restart();

        assertThat(site.get("api/calls").findValuesAsText("queue"))
                .containsExactly(site.fallback.uri(), site.overflow.uri());
        assertThat(site.get("api/calls?limit=1").path("calls")).hasSize(1);
        assertThat(site.get("api/calls?q=overflow").path("calls")).isEmpty();
        JsonNode found = site.get("api/calls?q=(512)%205550142").path("calls");
        assertThat(found).hasSize(1);

        JsonNode call = site.get("api/calls/" + found.get(0).path("id").asText());
        assertThat(call.path("summary").asText()).isEqualTo("Answered by " + site.overflow.uri());
        assertThat(call.path("timeline").findValuesAsText("title"))
                .containsSubsequence("Mapped to County", "Offered to main", "Offered to overflow", "Answered");
        assertThat(site.get("api/calls/" + call.at("/record/call_identifier").asText()))
                .isEqualTo(call);
    }

    @Test
    void aClosedQueueGetsNoCallsThroughReloadsAndRestartsUntilItIsOpened() throws Exception {
        String main = "{\"uri\": \"" + site.main.uri() + "\"}";
        assertThat(site.call()).isEqualTo("main");
        assertThat(site.change("POST", "api/queues/close", main)
                        .json()
                        .path("saved")
                        .asBoolean())
                .isTrue();
        assertThat(site.call()).isEqualTo("overflow");
        JsonNode queue = site.get("api/queues").at("/queues/0");
        assertThat(List.of("state", "calls", "capacity"))
                .map(field -> queue.path(field).asText())
                .containsExactly("closed", "1", "5");

        assertThat(site.change("POST", "api/reload", "").status()).isEqualTo(200);
        assertThat(site.call()).isEqualTo("overflow");
        site.restart();
        assertThat(site.call()).isEqualTo("overflow");

        site.change("POST", "api/queues/open", main);
        assertThat(site.call()).isEqualTo("main");
        site.restart();
        assertThat(site.call()).isEqualTo("main");
    }

    @Test
    void aDroppedMappingIsAskedForAgain() throws Exception {
        site.call();
        site.call();
        JsonNode area = site.get("api/areas").at("/areas/0");
        assertThat(area.path("uri").asText()).isEqualTo("sip:sos@county.example");
        assertThat(area.at("/rings/0").toString()).contains("[48.0,16.0]", "[49.0,17.0]");
        int queries = site.ecrf.queries();

        assertThat(site.change("DELETE", "api/mappings/" + area.path("id").asText(), "")
                        .status())
                .isEqualTo(200);
        site.call();
        assertThat(site.ecrf.queries()).isGreaterThan(queries);
        assertThat(site.change("DELETE", "api/mappings", "")
                        .json()
                        .path("dropped")
                        .asInt())
                .isPositive();
        assertThat(site.get("api/areas").path("areas")).isEmpty();
    }

    @Test
    void theServiceStateIsWhatAnOperatorSet() throws Exception {
        site.change(
                "PUT", "api/service-state", "{\"state\": \"partial\", \"reason\": \"storm\", \"posture\": \"Orange\"}");
        assertThat(site.server.ownState().service().toJson().toString()).contains("Partial", "storm", "Orange");
        assertThat(site.get("api/status").at("/service_state/state").asText()).isEqualTo("Partial");
    }

    @Test
    void aRefusedReloadSaysWhy() throws Exception {
        Path areas = Files.writeString(
                site.folder.resolve("areas.geojson"),
                "{\"type\": \"FeatureCollection\", \"features\": [{\"type\": \"Feature\", \"properties\": {\"uri\": \"sip:a@b.example\"},"
                        + " \"geometry\": {\"type\": \"Polygon\", \"coordinates\": [[[1, 1], [2, 1], [2, 2], [1, 1]]]}}]}");
        site.restart(site.yaml().replace("timeout: 10s", "boundaries: areas.geojson"));
        Files.writeString(areas, "{");

        Web.Reply reply = site.change("POST", "api/reload", "");
        assertThat(reply.status()).isEqualTo(422);
        assertThat(reply.json().at("/problems/0").asText()).contains("lost.boundaries");
        assertThat(site.get("api/areas").at("/areas/0/source").asText()).isEqualTo("boundaries");
    }

    @Test
    void badRequestsGetAReasonAndChangeNothing() throws Exception {
        for (String request : List.of(
                "400 POST api/queues/close {",
                "400 POST api/queues/close []",
                "400 POST api/queues/close {\"uri\":\"nobody\"}",
                "400 PUT api/service-state {\"state\":\"fine\"}",
                "400 PUT api/service-state {\"state\":\"Down\",\"posture\":\"mauve\"}",
                "404 DELETE api/mappings/x ",
                "400 GET api/calls?limit=501 ",
                "400 GET api/calls?limit=many ",
                "404 GET api/calls/0123 ")) {
            String[] words = request.split(" ", 4);
            Web.Reply reply = site.change(words[1], words[2], words[3]);
            assertThat(reply.status()).as(request).isEqualTo(Integer.parseInt(words[0]));
            assertThat(reply.json().path("error").asText()).as(request).isNotEmpty();
        }
        assertThat(site.get("api/status").at("/service_state/state").asText()).isEqualTo("Normal");
        assertThat(site.get("api/queues").findValuesAsText("state")).containsOnly("open");
    }

    @Test
    void everyChangeNeedsTheTokenAndOnlyTheConsolesFilesAreServed() throws Exception {
        for (String request : List.of(
                "POST api/queues/close",
                "POST api/queues/open",
                "POST api/reload",
                "PUT api/service-state",
                "DELETE api/mappings",
                "DELETE api/mappings/1")) {
            String[] words = request.split(" ");
            assertThat(Web.send(words[0], site.url(words[1]), "{}").status())
                    .as(request)
                    .isEqualTo(401);
        }
        Web.Reply page = Web.send("GET", site.url(""), "");
        assertThat(page.text()).contains("console/main.js");
        assertThat(page.headers().firstValue("Content-Security-Policy").orElse(""))
                .startsWith("default-src 'none'")
                .doesNotContain("unsafe");
        assertThat(Web.send("GET", site.url("console/main.js"), "").status()).isEqualTo(200);
        assertThat(Web.send("GET", site.url("console/..%2FAdmin.class"), "").status())
                .isEqualTo(404);
    }

    @Test
    void fromElsewhereOnlyMetricsAndHealthAreOpen() throws Exception {
        for (String path : List.of("", "console/main.js", "api/status", "api/calls", "metrics", "health", "ready")) {
            int status = Web.send("GET", site.url(path), "", "X-Forwarded-For", "192.0.2.1")
                    .status();
            assertThat(status).as(path).isEqualTo(path.matches("metrics|health|ready") ? 200 : 401);
        }
    }
}
