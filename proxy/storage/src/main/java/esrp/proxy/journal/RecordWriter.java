package esrp.proxy.journal;

import com.fasterxml.jackson.core.JsonGenerator;
import esrp.proxy.call.Call;
import esrp.proxy.config.RecordsConfig;
import esrp.proxy.metrics.EnumCounter;
import esrp.proxy.state.DiskHealth;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Gathers records into batches on the journal's thread. Another thread writes them, so a slow disk delays only that. */
final class RecordWriter implements Subscriber {
    /** Together they take 16 MB, and hold at least 12 MB that wait for the disk. Past that, records are dropped. */
    private static final int MAX_BATCHES = 64;

    private static final int BATCH_BYTES = 252 * 1024;
    private static final int ROOM_FOR_THE_LAST_RECORD = 4 * 1024;

    private enum Loss {
        BACKLOG,
        WRITE_FAILED
    }

    private static final class Batch extends ByteArrayOutputStream {
        int records;
        private @Nullable JsonGenerator json;

        Batch() {
            super(BATCH_BYTES + ROOM_FOR_THE_LAST_RECORD);
        }

        void add(Call call) {
            int start = count;
            try {
                if (json == null) json = CallJson.generator(this);
                CallJson.write(call, json);
                json.flush();
                write('\n');
                records++;
            } catch (IOException | RuntimeException e) {
                // Half a record must not spoil the next.
                count = start;
                json = null;
                throw new IllegalStateException("a call could not be recorded", e);
            }
        }

        ByteBuffer bytes() {
            return ByteBuffer.wrap(buf, 0, count);
        }
    }

    private final ExecutorService disk;
    private final Queue<Batch> spare = new ConcurrentLinkedQueue<>();
    private final DiskHealth health;
    private final Counter written;
    private final EnumCounter<Loss> lost;

    private volatile RotatingFile file;
    private @Nullable Batch filling;
    private int batches;

    RecordWriter(RecordsConfig config, MeterRegistry registry) {
        this(config, Executors.newSingleThreadExecutor(new DefaultThreadFactory("records", true)), registry);
    }

    RecordWriter(RecordsConfig config, ExecutorService disk, MeterRegistry registry) {
        this.disk = disk;
        file = fileOf(config);
        health = new DiskHealth(registry, "records");
        written = Counter.builder("esrp.records.written")
                .description("Call records written to the file")
                .register(registry);
        lost = new EnumCounter<>(registry, "esrp.records.dropped", "Call records not written", "reason", Loss.class);
    }

    void reconfigure(RecordsConfig config) {
        disk.execute(() -> {
            if (!config.file().equals(file.path)) health.wrote(file.path);
            file = fileOf(config);
        });
    }

    @Override
    public void onCall(Call call) {
        if (filling == null) filling = emptyBatch();
        Batch batch = filling;
        if (batch == null) {
            lost.increment(Loss.BACKLOG);
            return;
        }
        batch.add(call);
        if (batch.size() >= Math.min(BATCH_BYTES, file.maxBytes)) submit(batch);
    }

    /** While the disk is behind, the open batch goes on filling instead of queueing half empty. */
    void flush() {
        Batch batch = filling;
        int waiting = batches - spare.size() - 1;
        if (batch != null && waiting < MAX_BATCHES / 4) submit(batch);
    }

    void close() {
        if (filling != null) submit(filling);
        disk.shutdown();
    }

    void awaitClosed() throws InterruptedException {
        disk.awaitTermination(5, TimeUnit.SECONDS);
    }

    private @Nullable Batch emptyBatch() {
        Batch batch = spare.poll();
        if (batch != null || batches == MAX_BATCHES) return batch;
        batches++;
        return new Batch();
    }

    private void submit(Batch batch) {
        filling = null;
        disk.execute(() -> write(batch));
    }

    private void write(Batch batch) {
        try {
            file.append(batch.bytes());
            health.wrote(file.path);
            written.increment(batch.records);
        } catch (IOException e) {
            health.failed(file.path, e);
            for (int i = 0; i < batch.records; i++) lost.increment(Loss.WRITE_FAILED);
        } finally {
            batch.reset();
            batch.records = 0;
            spare.add(batch);
        }
    }

    private static RotatingFile fileOf(RecordsConfig config) {
        return new RotatingFile(config.file(), config.maxSize(), config.keep());
    }
}
