package esrp.codec.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays each target's seeds, and the inputs that once made it fail, whole and cut short. */
class CodecFuzzReplayTest {
    private static final Map<String, Consumer<byte[]>> TARGETS = Map.of(
            "message", MessageFuzzer::fuzzerTestOneInput,
            "stream", StreamFuzzer::fuzzerTestOneInput,
            "body", BodyFuzzer::fuzzerTestOneInput,
            "xml", XmlFuzzer::fuzzerTestOneInput,
            "msd", MsdFuzzer::fuzzerTestOneInput);

    static List<Path> inputs() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of(System.getProperty("esrp.root"), "codec/src/test/fuzz"))) {
            return files.filter(Files::isRegularFile)
                    .filter(file -> !file.endsWith(".gitattributes"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("inputs")
    void everyInvariantHolds(Path file) throws IOException {
        Consumer<byte[]> target = TARGETS.get(file.getParent().getFileName().toString());
        byte[] input = Files.readAllBytes(file);

        for (int length = input.length; length >= 0; length -= 1 + input.length / 200) {
            target.accept(Arrays.copyOf(input, length));
        }
    }
}
