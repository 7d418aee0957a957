package esrp.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The two scripts, in a small checkout whose Maven and Java only say how they were called. */
class LauncherIT {
    @TempDir
    Path folder;

    private Path checkout;
    private final Map<String, String> environment = new HashMap<>();

    @BeforeEach
    void makeACheckout() throws IOException {
        checkout = folder.resolve("a checkout");
        for (String script : List.of("esrp", "deploy/dist/bin/esrp")) {
            write(checkout.resolve(script), Files.readString(Program.ROOT.resolve(script)));
        }
        write(checkout.resolve("pom.xml"), "");
        for (String module : List.of("codec", "lost-client", "proxy", "proxy/app")) {
            write(checkout.resolve(module + "/pom.xml"), "");
            write(checkout.resolve(module + "/src/main/A.java"), "");
        }
        write(folder.resolve("bin/mvn"), """
                #!/bin/sh
                echo built >> builds.txt
                sleep 0.3
                if grep -q broken proxy/app/src/main/A.java; then echo '[ERROR] A.java is broken'; exit 1; fi
                mkdir -p proxy/app/target/launcher/lib && touch proxy/app/target/launcher/esrp-proxy-1.0.jar
                """);
        write(folder.resolve("jdk/bin/java"), "#!/bin/sh\nprintf '<%s>' \"$@\"\n");
        jdk("17.0.1", "java.base jdk.compiler");
        environment.put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
        environment.put("JAVA_HOME", folder.resolve("jdk").toString());
    }

    @Test
    void twoFirstRunsAtOnceBuildOnce() throws Exception {
        Program first = esrp();
        Program second = esrp();

        assertThat(first.endsWith(0)).endsWith("<esrp.proxy.cli.Esrp><check><my file>");
        assertThat(second.endsWith(0)).endsWith("<esrp.proxy.cli.Esrp><check><my file>");
        assertThat(builds()).isEqualTo(1);
    }

    @Test
    void itBuildsAgainOnlyWhenASourceChanges() throws Exception {
        esrp().endsWith(0);
        assertThat(esrp().endsWith(0)).doesNotContain("building");

        write(checkout.resolve("codec/src/main/A.java"), "changed");
        esrp().endsWith(0);
        Files.delete(checkout.resolve("proxy/app/src/main/A.java"));
        esrp().endsWith(0);

        assertThat(builds()).isEqualTo(3);
    }

    @Test
    void aFailedBuildDoesNotRunOlderCode() throws Exception {
        esrp().endsWith(0);
        write(checkout.resolve("proxy/app/src/main/A.java"), "broken");

        assertThat(esrp().endsWith(4))
                .contains("A.java is broken", "the build failed")
                .doesNotContain("cli.Esrp");
    }

    @Test
    void theLockOfAKilledBuildIsIgnored() throws Exception {
        String endedProcess =
                Program.start(folder, "sh", "-c", "echo $$").endsWith(0).strip();
        Files.createSymbolicLink(
                Files.createDirectories(checkout.resolve("target/launcher")).resolve("lock"), Path.of(endedProcess));

        assertThat(esrp().endsWith(0)).contains("cli.Esrp");
    }

    @Test
    void theOperatorsOptionsComeLastAndMayChooseACollector() throws Exception {
        environment.put("ESRP_JAVA_OPTS", "-XX:+UseZGC -Xlog:gc*");

        assertThat(esrp().endsWith(0)).contains("jvm.options><-XX:-UseSerialGC><-XX:+UseZGC><-Xlog:gc*><-cp>");
    }

    @ParameterizedTest
    @CsvSource({
        "1.8.0_402, jdk.compiler, is Java 8;",
        "11.0.2, jdk.compiler, is Java 11;",
        "21, java.base, lacks the jdk.compiler module"
    })
    void anUnfitJavaIsNamedBeforeAnyBuild(String version, String modules, String cause) throws Exception {
        jdk(version, modules);

        assertThat(esrp().endsWith(4).lines()).singleElement().asString().contains(cause, "install a JDK");
    }

    @Test
    void aWrongJavaHomeIsNamed() throws Exception {
        environment.put("JAVA_HOME", folder.toString());

        assertThat(esrp().endsWith(4).lines()).singleElement().asString().contains("JAVA_HOME", "no bin/java");
    }

    private Program esrp() throws IOException {
        return Program.start(folder, environment, checkout.resolve("esrp"), "check", "my file");
    }

    private int builds() throws IOException {
        return Files.readAllLines(checkout.resolve("builds.txt")).size();
    }

    private void jdk(String version, String modules) throws IOException {
        write(folder.resolve("jdk/release"), "JAVA_VERSION=\"%s\"\nMODULES=\"%s\"\n".formatted(version, modules));
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(file.getParent());
        Files.setPosixFilePermissions(Files.writeString(file, text), PosixFilePermissions.fromString("rwxr-xr-x"));
    }
}
