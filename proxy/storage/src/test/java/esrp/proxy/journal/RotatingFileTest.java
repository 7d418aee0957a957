package esrp.proxy.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RotatingFileTest {
    @TempDir
    Path folder;

    @Test
    void keepsOnlyTheNewestFilesAndOnlyForTheirOwner() throws IOException {
        Files.writeString(folder.resolve("calls.3"), "from when more were kept");
        RotatingFile file = new RotatingFile(folder.resolve("calls"), 4, 2);
        for (int i = 0; i < 9; i++) file.append(UTF_8.encode(i + "\n"));

        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("calls", "calls.1", "calls.2");
        assertThat(folder.resolve("calls")).hasContent("8\n");
        assertThat(folder.resolve("calls.1")).hasContent("6\n7\n");
        assertThat(folder.resolve("calls.2")).hasContent("4\n5\n");
        assertThat(Files.getPosixFilePermissions(file.path)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void aLineThatACrashCutShortIsDropped() throws IOException {
        Path path = Files.writeString(folder.resolve("calls"), "{\"n\":1}\n{\"n\"");
        new RotatingFile(path, 100, 1).append(UTF_8.encode("{\"n\":3}\n"));
        assertThat(path).hasContent("{\"n\":1}\n{\"n\":3}\n");
    }

    @Test
    void aFileThatTheOperatorMovedIsStartedAgain() throws IOException {
        RotatingFile file = new RotatingFile(folder.resolve("calls"), 100, 1);
        file.append(UTF_8.encode("1\n"));
        Files.move(file.path, folder.resolve("archive"));
        file.append(UTF_8.encode("2\n"));
        assertThat(file.path).hasContent("2\n");
    }
}
