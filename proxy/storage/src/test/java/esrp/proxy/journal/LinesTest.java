package esrp.proxy.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinesTest {
    @TempDir
    Path folder;

    @Test
    void everyWholeLineComesOnceInBothDirectionsAndIsFoundAtItsPosition() throws IOException {
        Random random = new Random(1);
        List<String> lines = IntStream.range(0, 1_500)
                .mapToObj(i -> i + "x".repeat(random.nextInt(3_000)))
                .toList();
        String huge = "y".repeat(3 * Lines.WINDOW_BYTES) + "\n";
        String text =
                String.join("\n", lines.subList(0, 700)) + "\n" + huge + String.join("\n", lines.subList(700, 1_500));
        List<String> forwards = new ArrayList<>();
        List<String> backwards = new ArrayList<>();

        try (FileChannel file = FileChannel.open(Files.writeString(folder.resolve("calls"), text + "\n{\"torn"))) {
            long end = Lines.forwards(file, 0, file.size(), into(forwards, file));
            Lines.backwards(file, 0, file.size(), into(backwards, file));
            assertThat(end).isEqualTo(text.length() + 1);
        }

        Collections.reverse(backwards);
        assertThat(forwards).isEqualTo(lines).isEqualTo(backwards);
    }

    private static Lines.Reader into(List<String> seen, FileChannel file) {
        return (bytes, start, end, position) -> {
            assertThat(Lines.at(file, position)).isEqualTo(Arrays.copyOfRange(bytes, start, end));
            return seen.add(new String(bytes, start, end - start, UTF_8));
        };
    }
}
