package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds the docs, the alert rules and the dashboards to the metrics that a proxy really has. */
class MonitoringFilesTest {
    private static final Path ROOT = Path.of(System.getProperty("esrp.root"));

    private static String scrape;
    /** For each metric, a row that could stand in docs/metrics.md. */
    private static final Map<String, String> ROWS = new TreeMap<>();

    @BeforeAll
    static void scrapeAProxy(@TempDir Path folder) throws IOException {
        try (CountyProxy site = new CountyProxy(folder)) {
            scrape = site.server.registry().scrape();
        }
        Pattern.compile("# HELP (\\w+) (.*)\n# TYPE \\1 (\\w+)")
                .matcher(scrape)
                .results()
                .filter(metric -> !metric.group(1).endsWith("_seconds_max"))
                .forEach(metric -> ROWS.put(
                        metric.group(1),
                        "| `%s` | %s | | %s |".formatted(metric.group(1), metric.group(3), metric.group(2))));
    }

    @Test
    void theMetricsPageListsEveryMetricAndNoOther() throws IOException {
        List<String> listed = matches("(?m)(?<=^\\| `)esrp_\\w+", read("docs/metrics.md"));
        List<String> missing = ROWS.keySet().stream()
                .filter(name -> !listed.contains(name))
                .map(ROWS::get)
                .toList();
        assertThat(missing)
                .withFailMessage("Add to docs/metrics.md:%n%s", String.join("\n", missing))
                .isEmpty();
        assertThat(listed).containsExactlyInAnyOrderElementsOf(ROWS.keySet());
    }

    @Test
    void alertsAndTheRunbookNameOnlyMetricsAndLabelsThatExist() throws IOException {
        String rules = read("deploy/prometheus/alerts.yml");
        assertThat(matches("esrp_\\w+", rules + read("docs/runbook.md")))
                .isNotEmpty()
                .isSubsetOf(ROWS.keySet());
        assertThat(matches("esrp_\\w+\\{[^}]*", rules)).isNotEmpty().allSatisfy(selector -> {
            String[] halves = selector.replace("!=", "=").split("\\{");
            assertThat(scrape).containsPattern(halves[0] + "\\{.*" + halves[1]);
        });
    }

    @Test
    void everyAlertHasARunbookEntryAndATestThatFiresIt() throws IOException {
        JsonNode rules = new YAMLMapper().readTree(read("deploy/prometheus/alerts.yml"));
        List<String> alerts = rules.findValuesAsText("alert");
        assertThat(alerts).isNotEmpty().isEqualTo(matches("(?m)(?<=^## ).*", read("docs/runbook.md")));
        assertThat(rules.findValuesAsText("runbook_url"))
                .isEqualTo(alerts.stream()
                        .map(alert -> "docs/runbook.md#" + alert.toLowerCase(Locale.ROOT))
                        .toList());
        assertThat(matches("(?<=alertname=\")\\w+", read("deploy/prometheus/alerts-test.yml")))
                .containsAll(alerts);
    }

    private static List<String> matches(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static String read(String file) throws IOException {
        return Files.readString(ROOT.resolve(file));
    }
}
