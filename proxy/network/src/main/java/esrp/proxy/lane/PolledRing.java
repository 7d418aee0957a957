package esrp.proxy.lane;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventFactory;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;

/** A Disruptor ring of reusable slots. Any thread fills them, one thread polls them, and neither ever waits. */
public final class PolledRing<S> {
    /** What {@link #claim} gives when no slot is free. */
    public static final long FULL = -1;

    private final RingBuffer<S> ring;
    private final EventPoller<S> poller;

    public PolledRing(EventFactory<S> newSlot, int slots) {
        // Nothing spins on this strategy. The default one would take a monitor at each publication.
        ring = RingBuffer.createMultiProducer(newSlot, slots, new BusySpinWaitStrategy());
        poller = ring.newPoller();
        ring.addGatingSequences(poller.getSequence());
    }

    /** The sequence of a slot, which the caller must fill and then {@link #publish}; or {@link #FULL}. */
    public long claim() {
        try {
            return ring.tryNext();
        } catch (InsufficientCapacityException full) {
            return FULL;
        }
    }

    public S slot(long sequence) {
        return ring.get(sequence);
    }

    public void publish(long sequence) {
        ring.publish(sequence);
    }

    /** The handler clears each slot, and returns false to leave the rest. If it throws, it gets that slot again. */
    public void poll(EventPoller.Handler<S> handler) throws Exception {
        poller.poll(handler);
    }

    public boolean hasRoomFor(int slots) {
        return ring.hasAvailableCapacity(slots);
    }

    public boolean hasUnread() {
        return ring.isAvailable(lastRead() + 1);
    }

    public long lastClaimed() {
        return ring.getCursor();
    }

    public long lastRead() {
        return poller.getSequence().get();
    }

    public long size() {
        return ring.getBufferSize() - ring.remainingCapacity();
    }
}
