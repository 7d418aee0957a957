package esrp.proxy.esinet.logging;

import static java.util.Objects.requireNonNull;

import esrp.proxy.lane.PolledRing;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Carries entries from any thread to the writer, with no lock and no wake-up. It is apart from the journal's ring, so
 * that a flood of signalling cannot crowd out what a restart needs.
 */
final class EventRing {

    private static final int SLOTS = 1 << 15;
    private static final long MAX_BYTES = 16 << 20;

    /** An entry, and the time of day at which it was offered. */
    record Timed(PendingEvents entry, long millis, int bytes) {}

    private static final class Slot {
        @Nullable
        Timed timed;
    }

    private final PolledRing<Slot> ring = new PolledRing<>(Slot::new, SLOTS);
    private final AtomicLong bytes = new AtomicLong();

    /** Returns false if there is no room. */
    boolean offer(Timed timed) {
        long sequence = bytes.get() > MAX_BYTES ? PolledRing.FULL : ring.claim();
        if (sequence == PolledRing.FULL) return false;
        ring.slot(sequence).timed = timed;
        ring.publish(sequence);
        bytes.addAndGet(timed.bytes);
        return true;
    }

    List<Timed> drain() throws Exception {
        List<Timed> taken = new ArrayList<>();
        ring.poll((slot, sequence, endOfBatch) -> {
            Timed timed = requireNonNull(slot.timed);
            slot.timed = null;
            bytes.addAndGet(-timed.bytes);
            return taken.add(timed);
        });
        return taken;
    }
}
