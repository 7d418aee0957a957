package esrp.proxy.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordFilesTest {
    @TempDir
    Path folder;

    private final List<String> seen = new ArrayList<>();

    @Test
    void everyLineComesOnceAndNewestFirstAcrossWindowsAndFiles() throws IOException {
        Random random = new Random(1);
        List<String> lines = new ArrayList<>(IntStream.range(0, 3_000)
                .mapToObj(i -> i + "x".repeat(random.nextInt(2_000)))
                .toList());
        Files.write(folder.resolve("calls.2"), lines.subList(0, 1));
        Files.write(folder.resolve("calls.1"), lines.subList(1, 1_500));
        Files.write(folder.resolve("calls"), lines.subList(1_500, 3_000));

        assertThat(read(RecordFiles.MAX_BYTES)).isEqualTo(RecordFiles.End.COMPLETE);
        Collections.reverse(lines);
        assertThat(seen).isEqualTo(lines);
    }

    @Test
    void aHugeOrUnfinishedLineHidesNoOther() throws IOException {
        Files.writeString(
                folder.resolve("calls"), "first\n" + "x".repeat(3 * RecordFiles.WINDOW_BYTES) + "\nsecond\n\n{\"torn");
        read(RecordFiles.MAX_BYTES);
        assertThat(seen).containsSubsequence("second", "first");
    }

    @Test
    void readingStopsAtTheLimitAndSaysSo() throws IOException {
        Files.writeString(folder.resolve("calls.1"), "oldest\n" + "newer\n".repeat(RecordFiles.WINDOW_BYTES));
        assertThat(read(RecordFiles.WINDOW_BYTES)).isEqualTo(RecordFiles.End.LIMIT);
        assertThat(seen).contains("newer").doesNotContain("oldest");
    }

    @Test
    void whatIsNotAPlainFileIsNotOpened() throws IOException {
        assertThat(read(1)).isEqualTo(RecordFiles.End.COMPLETE);
        Files.createDirectory(folder.resolve("calls"));
        assertThat(read(1)).isEqualTo(RecordFiles.End.UNREADABLE);
    }

    private RecordFiles.End read(long maxBytes) throws IOException {
        return new RecordFiles(folder.resolve("calls"), maxBytes)
                .read((bytes, start, end) -> seen.add(new String(bytes, start, end - start, UTF_8)));
    }
}
