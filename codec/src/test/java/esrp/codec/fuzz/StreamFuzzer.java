package esrp.codec.fuzz;

import esrp.codec.testing.Frames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A TCP stream, which must frame the same whole and in small reads. */
public final class StreamFuzzer {
    /** Low, so that the fuzzer reaches it. */
    private static final int MAX_BYTES = 600;

    private StreamFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        int size = 1 + input.length % 7;
        List<byte[]> reads = new ArrayList<>();
        for (int at = 0; at < input.length; at += size) {
            reads.add(Arrays.copyOfRange(input, at, Math.min(input.length, at + size)));
        }
        List<String> whole = Frames.of(MAX_BYTES, List.of(input));
        FuzzCheck.holds(whole.equals(Frames.of(MAX_BYTES, reads)), "a stream frames the same wherever it is cut");
        FuzzCheck.holds(whole.stream().allMatch(frame -> frame.length() <= MAX_BYTES), "no message is past the limit");
    }
}
