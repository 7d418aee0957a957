package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.config.ConfigFile;
import esrp.proxy.server.Server;
import esrp.proxy.wire.Transport;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Every route that the running proxy has, against every role and scope. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RolesTest {
    private static final List<String> USERS = List.of(
            "lakeside-viewer",
            "state-viewer",
            "lakeside-operator",
            "state-operator",
            "lakeside-admin",
            "state-admin",
            "admin");
    private static final String HILL_CALLER = "5125550177";

    /** Who may use each route that does more than read, or that shows what concerns all PSAPs. */
    private static final Map<String, String> LIMITED = Map.of(
            "POST /api/(queues/(close|open)|diversions)|DELETE /api/diversions/.*|(POST|DELETE) /api/ring-back.*",
                    ".*(operator|admin)",
            "POST /api/discrepancies/.*", "state-operator|state-admin|admin",
            "GET /api/discrepancies.*", "state-.*|admin",
            "DELETE /api/mappings.*|POST /api/reload|PUT /api/service-state", "state-admin|admin");

    private Counties counties;
    private Server server;
    private List<String> routes;

    @BeforeAll
    void start(@TempDir Path folder) throws Exception {
        counties = new Counties();
        server = Server.start(ConfigFile.parse(counties.yaml(0, 0), folder));
        Field api = Server.class.getDeclaredField("api");
        api.setAccessible(true);
        routes = ((Admin) api.get(server))
                .routes().stream()
                        .map(route -> route.method() + " " + route.pattern().replaceAll("\\{\\w+}", "none"))
                        .toList();
    }

    @AfterAll
    void stop() {
        server.close();
        counties.close();
    }

    private Web.Reply as(String user, String request, String body) throws Exception {
        return Counties.send(server.adminUrl("/"), user, request, body);
    }

    @Test
    void eachRouteRefusesExactlyThoseWhoMayNotUseIt() throws Exception {
        assertThat(routes).hasSizeGreaterThan(18);
        for (String route : routes) {
            String allowed = LIMITED.entrySet().stream()
                    .filter(entry -> route.matches(entry.getKey()))
                    .map(Map.Entry::getValue)
                    .findAny()
                    .orElse(route.startsWith("GET") ? ".*" : "nobody, until it is listed");
            for (String user : USERS) {
                int status = as(user, route, "").status();
                assertThat(status == 403)
                        .as("%s by %s gave %d", route, user, status)
                        .isEqualTo(!user.matches(allowed));
                assertThat(status).as("%s by %s", route, user).isNotEqualTo(401).isLessThan(500);
            }
            assertThat(as("a-stranger", route, "").status()).as(route).isEqualTo(401);
            String[] words = route.split(" ");
            assertThat(Web.send(words[0], server.adminUrl(words[1]), "").status() == 401)
                    .as(route)
                    .isEqualTo(!words[0].equals("GET"));
        }
    }

    @Test
    void aSupervisorSeesAndChangesOnlyTheirOwnPsap() throws Exception {
        Counties.call(server.address(Transport.UDP), "tel:+1" + HILL_CALLER, Counties.IN_HILL);
        String hills = as(
                        "admin",
                        "POST /api/diversions",
                        "{'from': 'hill', 'to': 'fallback', 'reason': 'hills own matter'}")
                .json()
                .path("id")
                .asText();
        Web.await(
                "the call to be counted",
                () -> as("admin", "GET /api/callers/top", "").text().contains(HILL_CALLER));
        Web.await(
                "the call to be listed",
                () -> as("admin", "GET /api/calls", "").text().contains(HILL_CALLER));

        for (String route : routes) {
            if (route.startsWith("GET")) {
                assertThat(as("lakeside-admin", route, "").text())
                        .as(route)
                        .doesNotContain(HILL_CALLER, "hills own matter", "hill-floor");
            }
        }
        assertThat(as("lakeside-viewer", "GET /api/psaps", "")
                        .json()
                        .path("psaps")
                        .findValuesAsText("name"))
                .containsExactly("lakeside");
        assertThat(as("lakeside-viewer", "GET /api/me", "")
                        .json()
                        .at("/psaps/0")
                        .asText())
                .isEqualTo(Counties.LAKESIDE);
        for (String user : List.of("lakeside-operator", "lakeside-admin")) {
            assertThat(List.of(
                            as(user, "POST /api/queues/close", "{'uri': 'hill'}"),
                            as(user, "POST /api/queues/open", "{'uri': '" + counties.hill.uri() + "'}"),
                            as(user, "POST /api/diversions", "{'from': 'hill', 'to': 'lakeside'}"),
                            as(user, "POST /api/diversions", "{'caller': '5125550114', 'to': 'lakeside'}"),
                            as(
                                    user,
                                    "POST /api/diversions",
                                    "{'area': {'lat': 30.5, 'lon': -97.5, 'radius': 9}, 'to': 'lakeside'}"),
                            as(user, "DELETE /api/diversions/" + hills, "")))
                    .extracting(Web.Reply::status)
                    .containsOnly(403);
            assertThat(List.of(
                            as(user, "POST /api/queues/close", "{'uri': 'lake-floor'}"),
                            as(user, "POST /api/queues/open", "{'uri': 'lakeside'}"),
                            as(user, "POST /api/diversions", "{'from': 'lakeside', 'to': 'fallback'}"),
                            as(user, "DELETE /api/diversions/lakeside", "")))
                    .extracting(Web.Reply::status)
                    .containsExactly(200, 200, 201, 200);
        }
        assertThat(as("lakeside-viewer", "GET /api/audit?limit=4", "").json().path("entries"))
                .extracting(entry ->
                        entry.path("user").asText() + " " + entry.path("action").asText())
                .containsExactly(
                        "lakeside-admin end_diversion",
                        "lakeside-admin divert",
                        "lakeside-admin open",
                        "lakeside-admin close");
    }
}
