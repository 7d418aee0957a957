package esrp.proxy.journal;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.call.Call;
import esrp.proxy.config.RecordsConfig;
import esrp.proxy.state.ActiveCalls;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RingJournalTest {
    @TempDir
    Path folder;

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final BlockingQueue<Call> heard = new LinkedBlockingQueue<>();
    private StateDir state;
    private RingJournal journal;

    @BeforeEach
    void start() throws IOException {
        state = StateDir.open(folder, registry);
        journal = RingJournal.start(recordsIn("calls.jsonl"), loadCalls(registry), registry);
    }

    @AfterEach
    void stop() {
        journal.close();
        state.close();
    }

    @Test
    void activeCallsAreOnDiskWithoutAnyoneAsking() throws InterruptedException {
        journal.subscribe(heard::add);
        journal.input().active(Calls.active(1));
        journal.input().active(Calls.active(2));
        journal.input().ended(1);
        journal.input().record(Calls.answered(1));

        assertThat(heard.poll(20, TimeUnit.SECONDS)).isNotNull();
        assertThat(loadCalls(new SimpleMeterRegistry()).all()).containsExactly(Calls.active(2));
    }

    @Test
    void aFailingSubscriberCostsNoRecordAndNoOtherSubscriberAnything() throws IOException {
        journal.subscribe(call -> {
            throw new IllegalStateException("a planted bug");
        });
        journal.subscribe(heard::add);
        journal.input().record(Calls.answered(1));
        journal.input().record(Calls.answered(2));
        journal.close();

        assertThat(Files.readAllLines(folder.resolve("calls.jsonl")))
                .containsExactly(CallJson.text(Calls.answered(1)), CallJson.text(Calls.answered(2)));
        assertThat(heard).hasSize(2);
        assertThat(registry.get("esrp.journal.errors").counter().count()).isEqualTo(2);
    }

    @Test
    void aReloadMovesLaterRecordsToTheNewFile() {
        journal.reconfigure(recordsIn("moved.jsonl"));
        journal.input().record(Calls.answered(1));
        journal.close();
        assertThat(folder.resolve("moved.jsonl")).hasContent(CallJson.text(Calls.answered(1)));
    }

    private RecordsConfig recordsIn(String name) {
        return new RecordsConfig(folder.resolve(name), 1 << 20, 1);
    }

    private ActiveCalls loadCalls(MeterRegistry meters) {
        return new ActiveCalls(state, 10, Clock.SYSTEM, meters);
    }
}
