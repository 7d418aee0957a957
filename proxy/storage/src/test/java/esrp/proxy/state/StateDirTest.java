package esrp.proxy.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateDirTest {
    @TempDir
    Path folder;

    private final MeterRegistry registry = new SimpleMeterRegistry();

    /** Another proxy: it holds a folder until it is killed. */
    static final class Holder {
        public static void main(String[] args) throws IOException {
            StateDir.open(Path.of(args[0]), new SimpleMeterRegistry());
            System.out.println("holding");
            System.in.read();
        }
    }

    @Test
    void aSecondProcessIsRefusedUntilTheFirstIsKilled() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = System.getProperty("java.class.path");
        Process first = new ProcessBuilder(
                        java, "-XX:TieredStopAtLevel=1", "-cp", classPath, Holder.class.getName(), folder.toString())
                .start();
        try {
            assertThat(first.inputReader().lines().anyMatch("holding"::equals)).isTrue();
            assertThatIOException()
                    .isThrownBy(() -> StateDir.open(folder, registry))
                    .withMessageContaining(folder + " is in use");
        } finally {
            first.destroyForcibly().waitFor();
        }
        StateDir.open(folder, registry).close();
    }

    @Test
    void aSecondProxyInThisProcessIsRefusedUntilTheFirstCloses() throws IOException {
        StateDir first = StateDir.open(folder, registry);
        assertThatIOException().isThrownBy(() -> StateDir.open(folder, registry));
        first.close();
        StateDir.open(folder, registry).close();
    }

    @Test
    void secretsAreMadeOnceAndOnlyTheOwnerCanReadThem() throws IOException {
        byte[] key;
        String token;
        try (StateDir state = StateDir.open(folder, registry)) {
            key = Secrets.signingKey(state, null);
            token = Secrets.adminToken(state, null);
        }
        try (StateDir state = StateDir.open(folder, registry)) {
            assertThat(Secrets.signingKey(state, null)).isEqualTo(key).hasSize(32);
            assertThat(Secrets.adminToken(state, null)).isEqualTo(token).isEqualTo(lastLine("admin-token"));
            assertThat(Secrets.signingKey(state, lastLine("signing-key"))).isEqualTo(key);
            assertThat(Secrets.signingKey(state, "another")).isNotEqualTo(key);
            assertThat(Secrets.adminToken(state, "configured")).isEqualTo("configured");
        }
        assertThat(token).hasSize(64).isNotEqualTo(lastLine("signing-key"));
        assertThat(Files.getPosixFilePermissions(folder.resolve("signing-key")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void anUnwritableFolderGivesAKeyInMemoryThatIsSavedWhenItCanBe() throws IOException {
        Path obstacle = Files.createFile(folder.resolve("volume"));
        Path path = obstacle.resolve("state");
        byte[] key;
        try (StateDir state = StateDir.open(path, registry)) {
            key = Secrets.signingKey(state, null);
            assertThat(Secrets.signingKey(state, null)).isEqualTo(key);
            assertThat(registry.get("esrp.disk.failing").gauge().value()).isEqualTo(1);

            Files.delete(obstacle);
            state.retry();
            assertThat(registry.get("esrp.disk.failing").gauge().value()).isZero();
        }
        try (StateDir state = StateDir.open(path, registry)) {
            assertThat(Secrets.signingKey(state, null)).isEqualTo(key);
        }
    }

    @Test
    void aNewerReleasesFileIsKept() throws IOException {
        Files.writeString(folder.resolve("signing-key"), "esrp v0002 of a layout unknown today");
        try (StateDir state = StateDir.open(folder, registry)) {
            assertThat(Secrets.signingKey(state, null)).hasSize(32);
            assertThat(state.newerFiles.count()).isEqualTo(1);
        }
        assertThat(folder.resolve("signing-key.newer")).hasContent("esrp v0002 of a layout unknown today");
    }

    private String lastLine(String name) throws IOException {
        return Files.readAllLines(folder.resolve(name)).get(1);
    }
}
