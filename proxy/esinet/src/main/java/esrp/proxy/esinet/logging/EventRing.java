package esrp.proxy.esinet.logging;

import static java.util.Objects.requireNonNull;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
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
    record Timed(Entry entry, long millis, int bytes) {}

    private static final class Slot {
        @Nullable
        Timed timed;
    }

    // Nobody ever waits on this strategy. It is the one that does not signal.
    private final RingBuffer<Slot> ring = RingBuffer.createMultiProducer(Slot::new, SLOTS, new BusySpinWaitStrategy());
    private final EventPoller<Slot> poller = ring.newPoller();
    private final AtomicLong bytes = new AtomicLong();

    EventRing() {
        ring.addGatingSequences(poller.getSequence());
    }

    /** Returns false if there is no room. */
    boolean offer(Timed timed) {
        if (bytes.get() > MAX_BYTES || !ring.tryPublishEvent((slot, sequence, given) -> slot.timed = given, timed))
            return false;
        bytes.addAndGet(timed.bytes);
        return true;
    }

    List<Timed> drain() throws Exception {
        List<Timed> taken = new ArrayList<>();
        poller.poll((slot, sequence, endOfBatch) -> {
            Timed timed = requireNonNull(slot.timed);
            slot.timed = null;
            bytes.addAndGet(-timed.bytes);
            return taken.add(timed);
        });
        return taken;
    }
}
