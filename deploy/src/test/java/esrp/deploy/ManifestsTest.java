package esrp.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Static checks of the files that need a container engine to run: each agrees with the others and with the proxy. */
class ManifestsTest {
    private static final Path DEPLOY = Program.ROOT.resolve("deploy");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");

    @Test
    void thePodGivesItsConfigurationEveryVariablePortAndFolder() throws IOException {
        JsonNode pod = documents("kubernetes/proxy.yaml").get(0).at("/spec/template/spec");
        JsonNode container = pod.at("/containers/0");
        String yaml = Files.readString(DEPLOY.resolve("kubernetes/esrp.yaml"));
        assertThat(VARIABLE.matcher(yaml).results().map(found -> found.group(1)))
                .isSubsetOf(container.get("env").findValuesAsText("name"));

        Config config = ConfigFile.parse(
                VARIABLE.matcher(yaml.replace("${NODE_IP}", "192.0.2.1")).replaceAll("x".repeat(32)), DEPLOY);

        List<String> ports = new ArrayList<>(List.of("TCP " + config.admin().getPort()));
        config.listen()
                .forEach(listener -> ports.add(
                        listener.transport() + " " + listener.address().getPort()));
        assertThat(container.get("ports"))
                .map(port -> port.get("protocol").asText() + " " + port.get("containerPort"))
                .containsExactlyInAnyOrderElementsOf(ports);
        assertThat(container.findValuesAsText("mountPath"))
                .contains(config.stateDir().toString(), "/etc/esrp");
        assertThat(pod.get("terminationGracePeriodSeconds").asLong())
                .isGreaterThan(config.drainTimeout().toSeconds());
        assertThat(config.cluster().redis())
                .contains("@"
                        + documents("kubernetes/valkey.yaml")
                                .get(1)
                                .at("/metadata/name")
                                .asText() + ":");
    }

    @Test
    void everySelectorFindsItsPods() throws IOException {
        for (JsonNode resource :
                documents("kubernetes/kustomization.yaml").get(0).get("resources")) {
            List<JsonNode> objects = documents("kubernetes/" + resource.asText());
            String label =
                    objects.get(0).at("/spec/template/metadata/labels/app").asText();

            assertThat(objects)
                    .map(object -> object.at("/spec/selector").findPath("app").asText())
                    .containsOnly(label)
                    .doesNotContain("");
        }
    }

    @Test
    void composeMountsAndBuildsFromFilesThatExist() throws IOException {
        JsonNode compose = documents("docker/compose.yaml").get(0);
        JsonNode build = compose.at("/services/esrp/build");
        assertThat(DEPLOY.resolve("docker")
                        .resolve(build.get("context").asText())
                        .resolve(build.get("dockerfile").asText()))
                .exists();
        for (JsonNode service : compose.get("services")) {
            for (JsonNode volume : service.get("volumes")) {
                String source = volume.asText().split(":")[0];
                if (source.startsWith(".")) {
                    assertThat(DEPLOY.resolve("docker").resolve(source)).isNotEmptyDirectory();
                } else {
                    assertThat(compose.get("volumes").has(source)).as(source).isTrue();
                }
            }
        }
    }

    @Test
    void theShippedConfigurationIsValidWithItsExamplesUncommented() throws IOException {
        String yaml = Files.readString(DEPLOY.resolve("dist/etc/esrp.yaml"));

        assertThat(ConfigFile.parse(yaml, DEPLOY).psaps()).isEmpty();
        assertThat(ConfigFile.parse(yaml.replaceAll("(?m)^#(?=[a-z]|  )", ""), DEPLOY)
                        .psaps())
                .hasSize(1);
    }

    private static List<JsonNode> documents(String file) throws IOException {
        return new YAMLMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(DEPLOY.resolve(file).toFile())
                .readAll();
    }
}
