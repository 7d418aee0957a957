package esrp.proxy.trace;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Entries that wait for one thread. Adding one never waits and never wakes that thread. */
final class Backlog {
    private static final int MAX_BYTES = 8 << 20;
    private static final int BYTES_OF_OBJECTS = 256;

    private final Queue<TraceEntry> entries = new ConcurrentLinkedQueue<>();
    private final AtomicInteger bytes = new AtomicInteger();

    /** False if too much is waiting. */
    boolean offer(TraceEntry entry) {
        if (bytes.get() > MAX_BYTES) return false;
        bytes.addAndGet(weightOf(entry));
        return entries.add(entry);
    }

    @Nullable
    TraceEntry poll() {
        TraceEntry entry = entries.poll();
        if (entry != null) bytes.addAndGet(-weightOf(entry));
        return entry;
    }

    private static int weightOf(TraceEntry entry) {
        return BYTES_OF_OBJECTS + entry.bytes().remaining();
    }
}
