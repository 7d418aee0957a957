package esrp.proxy.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The conformance pages may name only tests that exist. */
class ConformancePagesTest {
    private static final Path ROOT = Path.of(System.getProperty("esrp.root"));
    private static final Pattern NAMED = Pattern.compile("`([A-Z]\\w*(?:Test|IT))(?:\\.(\\w+))?`");

    private final List<Path> sources = new ArrayList<>();

    @BeforeEach
    void findTheTests() throws IOException {
        for (String module : List.of("codec", "lost-client", "proxy", "benchmarks", "deploy")) {
            try (Stream<Path> files = Files.walk(ROOT.resolve(module))) {
                files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"conformance.md", "conformance-i3.md"})
    void everyTestThatAPageNamesExists(String page) throws IOException {
        String text = Files.readString(ROOT.resolve("docs").resolve(page));
        assertThat(text).containsPattern(NAMED);
        assertThat(missingFrom(text)).isEmpty();
    }

    @Test
    void aWrongClassOrMethodIsNoticed() throws IOException {
        assertThat(missingFrom("`GoneIT`, `EcallTest`, `EcallTest.gone`, `EcallTest.serveLinks`"))
                .containsExactly("`GoneIT`", "`EcallTest.gone`", "`EcallTest.serveLinks`");
    }

    @Test
    void everyRequirementForAServiceProviderIsAccountedFor() throws IOException {
        String text = Files.readString(ROOT.resolve("docs/conformance.md"));
        for (int number = 1; number <= 41; number++) assertThat(text).containsPattern("SP-" + number + "\\b");
    }

    private List<String> missingFrom(String text) throws IOException {
        List<String> missing = new ArrayList<>();
        for (Matcher name = NAMED.matcher(text); name.find(); ) {
            if (!exists(name.group(1), name.group(2))) missing.add(name.group());
        }
        return missing;
    }

    private boolean exists(String type, @Nullable String method) throws IOException {
        Pattern test = Pattern.compile(
                "(?<!Each|All)\\n    (?:void|Stream<\\w+>) " + (method == null ? "\\w+" : method) + "\\(");
        for (Path file : sources) {
            if (file.endsWith(type + ".java")
                    && test.matcher(Files.readString(file)).find()) {
                return true;
            }
        }
        return false;
    }
}
