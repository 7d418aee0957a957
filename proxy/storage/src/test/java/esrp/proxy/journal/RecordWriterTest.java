package esrp.proxy.journal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import esrp.proxy.call.Call;
import esrp.proxy.config.RecordsConfig;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordWriterTest {
    @TempDir
    Path folder;

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final ExecutorService disk = Executors.newSingleThreadExecutor();

    @Test
    void aStalledDiskHoldsUpNobodyAndLosesOnlyWhatIsPastTheBacklog() throws Exception {
        Path file = folder.resolve("calls.jsonl");
        RecordWriter writer = new RecordWriter(new RecordsConfig(file, 1 << 30, 1), disk, registry);
        CompletableFuture<Void> stall = new CompletableFuture<>();
        disk.execute(stall::join);

        Call call = Calls.answered(1);
        for (int i = 0; i < 30_000; i++) {
            writer.onCall(call);
            writer.flush();
        }
        stall.complete(null);
        writer.close();
        writer.awaitClosed();

        int lines = Files.readAllLines(file).size();
        assertThat(Files.size(file)).isBetween(12_000_000L, 16L << 20);
        assertThat(dropped("backlog")).isEqualTo(30_000 - lines);
    }

    @Test
    void recordsThatTheDiskRefusesAreCountedAndLaterOnesAreWritten() throws Exception {
        Path obstacle = Files.createFile(folder.resolve("volume"));
        Path file = obstacle.resolve("calls.jsonl");
        RecordWriter writer = new RecordWriter(new RecordsConfig(file, 1 << 20, 1), disk, registry);
        writer.onCall(Calls.answered(1));
        writer.flush();
        disk.submit(() -> {}).get();
        assertThat(dropped("write_failed")).isEqualTo(1);
        assertThat(registry.get("esrp.disk.failing").gauge().value()).isEqualTo(1);

        Files.delete(obstacle);
        writer.onCall(Calls.answered(2));
        writer.close();
        writer.awaitClosed();
        assertThat(file).hasContent(CallJson.text(Calls.answered(2)));
        assertThat(registry.get("esrp.disk.failing").gauge().value()).isZero();
    }

    @Test
    void aCallThatCannotBeWrittenLeavesNoHalfRecord() throws Exception {
        Path file = folder.resolve("calls.jsonl");
        RecordWriter writer = new RecordWriter(new RecordsConfig(file, 1 << 20, 1), disk, registry);
        Call broken = Calls.arrived(1, "x".repeat(20_000));
        broken.note(null, "a planted bug");

        assertThatIllegalStateException().isThrownBy(() -> writer.onCall(broken));
        writer.onCall(Calls.answered(2));
        writer.close();
        writer.awaitClosed();
        assertThat(file).hasContent(CallJson.text(Calls.answered(2)));
    }

    private double dropped(String reason) {
        return registry.get("esrp.records.dropped")
                .tag("reason", reason)
                .counter()
                .count();
    }
}
