package esrp.proxy.state;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CallsInSetUpTest {
    @TempDir
    Path folder;

    @AutoClose
    private StateDir state;

    private final SteppedClock clock = new SteppedClock();

    @BeforeEach
    void open() throws IOException {
        state = StateDir.open(folder, new SimpleMeterRegistry());
    }

    private Map<Long, byte[]> afterACrash() {
        try (CallsInSetUp next = new CallsInSetUp(state, clock, new SimpleMeterRegistry())) {
            return next.takeLeftOver();
        }
    }

    @Test
    void theNextProcessGetsTheLatestOfEachCallThatIsNotOver() {
        try (CallsInSetUp calls = new CallsInSetUp(state, clock, new SimpleMeterRegistry())) {
            calls.put(1, new byte[] {1});
            calls.put(2, new byte[] {2});
            calls.put(1, new byte[] {3});
            calls.remove(2);
            calls.save();

            assertThat(afterACrash()).containsOnlyKeys(1L).containsEntry(1L, new byte[] {3});
        }
    }

    @Test
    void theLogStaysSmallAndKeepsACallThatRingsOn() throws IOException {
        try (CallsInSetUp calls = new CallsInSetUp(state, clock, new SimpleMeterRegistry())) {
            calls.put(0, new byte[] {7});
            for (long key = 1; key <= 300; key++) {
                calls.put(key, new byte[100_000]);
                calls.remove(key);
                calls.save();
            }

            assertThat(Files.size(folder.resolve("calls-in-setup"))).isLessThan(9 << 20);
            assertThat(afterACrash()).containsOnlyKeys(0L);
        }
    }

    @Test
    void noCallersPlaceStaysOnDiskOnceNoCallIsInSetUp() {
        try (CallsInSetUp calls = new CallsInSetUp(state, clock, new SimpleMeterRegistry())) {
            calls.put(1, new byte[] {1});
            calls.remove(1);
            calls.save();
            clock.advance(ofSeconds(10));
            calls.save();

            assertThat(folder.resolve("calls-in-setup")).doesNotExist();
        }
    }
}
