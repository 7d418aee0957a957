package esrp.proxy.state;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.sip.SipUri;
import esrp.proxy.call.ActiveCall;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Queue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ActiveCallsTest {
    private static final SipUri QUEUE = SipUri.of("sip:floor@psap.example;transport=tcp");

    @TempDir
    Path folder;

    private final SteppedClock clock = new SteppedClock();
    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final Queue<Runnable> background = new ArrayDeque<>();
    private StateDir state;
    private ActiveCalls calls;

    @BeforeEach
    void open() throws IOException {
        state = StateDir.open(folder, registry);
        calls = new ActiveCalls(state, background::add, 3, clock, registry);
    }

    @AfterEach
    void close() {
        calls.close();
        state.close();
    }

    @Test
    void savedCallsAreThereAfterACrashUnlessTheyEndedOrRanOut() {
        calls.put(call(1, 60));
        calls.put(call(2, 60));
        calls.put(call(3, 10));
        calls.remove(2);
        calls.put(call(1, 90));
        calls.save();
        assertThat(afterACrash()).containsExactlyInAnyOrder(call(1, 90), call(3, 10));

        clock.advance(Duration.ofMinutes(61));
        assertThat(afterACrash()).containsExactly(call(1, 90));
    }

    @Test
    void callsPastTheLimitAreCountedAndNotSaved() {
        for (int key = 1; key <= 5; key++) calls.put(call(key, 60));
        calls.put(call(3, 90));
        calls.save();
        assertThat(afterACrash()).containsExactlyInAnyOrder(call(1, 60), call(2, 60), call(3, 90));
        assertThat(registry.get("esrp.state.calls.unsaved").counter().count()).isEqualTo(2);
    }

    @Test
    void theLogShrinksWithoutLosingWhatChangesMeanwhile() throws IOException {
        calls.put(call(-1, 60));
        calls.put(call(-2, 60));
        for (int key = 0; key < ActiveCalls.SLACK_RECORDS; key++) {
            calls.put(call(key, 60));
            calls.remove(key);
        }
        calls.save();

        calls.put(call(-3, 60));
        calls.save();
        assertThat(afterACrash()).hasSize(3);

        background.remove().run();
        calls.remove(-1);
        calls.put(call(-4, 60));
        calls.save();
        assertThat(afterACrash()).containsExactlyInAnyOrder(call(-2, 60), call(-3, 60), call(-4, 60));
        assertThat(Files.size(folder.resolve("active-calls"))).isLessThan(1000);
    }

    @Test
    void whatTheDiskRefusedIsSavedOnceItWorksAgain() throws IOException {
        Path obstacle = Files.createDirectories(folder.resolve("active-calls.new/in-the-way"));
        calls.put(call(1, 60));
        calls.put(call(2, 60));
        saveAndRewrite();
        assertThat(registry.get("esrp.disk.failing").gauge().value()).isEqualTo(1);

        calls.remove(1);
        Files.delete(obstacle);
        clock.advance(Duration.ofSeconds(5));
        saveAndRewrite();
        assertThat(registry.get("esrp.disk.failing").gauge().value()).isZero();
        assertThat(afterACrash()).containsExactly(call(2, 60));
    }

    private void saveAndRewrite() {
        calls.save();
        background.remove().run();
        calls.save();
    }

    private Collection<ActiveCall> afterACrash() {
        return new ActiveCalls(state, 3, clock, new SimpleMeterRegistry()).all();
    }

    private static ActiveCall call(long key, int minutes) {
        return new ActiveCall(key, "\u00ff" + key + "@phone", QUEUE, SteppedClock.START_MILLIS + minutes * 60_000L);
    }
}
