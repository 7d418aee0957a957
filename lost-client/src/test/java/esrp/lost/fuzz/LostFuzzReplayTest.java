package esrp.lost.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays each target's seeds, and the inputs that once made it fail, whole and cut short. */
class LostFuzzReplayTest {
    static List<Path> inputs() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("esrp.root"), "lost-client/src/test/fuzz"))) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("inputs")
    void noReplyBreaksEitherReader(Path file) throws IOException {
        byte[] input = Files.readAllBytes(file);
        for (int length = input.length; length >= 0; length -= 1 + input.length / 200) {
            LostFuzzer.fuzzerTestOneInput(Arrays.copyOf(input, length));
            HeldFuzzer.fuzzerTestOneInput(Arrays.copyOf(input, length));
        }
    }
}
