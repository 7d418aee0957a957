package esrp.proxy.lane;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.EventTranslatorOneArg;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;
import esrp.proxy.wire.Engine;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** A lane's ring. Any thread adds to it and never waits; the lane's thread takes from it. */
final class Inbox {
    static final int SLOTS = 4096;
    /** Messages leave this many slots free, so that a flood does not hold up answers. */
    private static final int KEPT_FOR_ACTIONS = 512;
    /** A lane with this much unread is full too. */
    private static final int MAX_BYTES = 16 << 20;

    private static final EventTranslatorOneArg<Slot, Consumer<Engine>> ACTION =
            (slot, sequence, action) -> slot.action = action;

    // Nothing ever waits on this ring. The default strategy would take a monitor at each publication.
    private final RingBuffer<Slot> ring = RingBuffer.createMultiProducer(Slot::new, SLOTS, new BusySpinWaitStrategy());
    private final EventPoller<Slot> poller = ring.newPoller();
    private final AtomicInteger bytes = new AtomicInteger();
    /** Each action answers something that the engine began, so the engine's own limits bound this queue. */
    private final Queue<Consumer<Engine>> overflow = new ConcurrentLinkedQueue<>();

    Inbox() {
        ring.addGatingSequences(poller.getSequence());
    }

    /** Takes the message, unless it returns false. */
    boolean offer(ByteBuf message, Peer source, long readAt, long waitingSince) {
        if (bytes.get() > MAX_BYTES || !ring.hasAvailableCapacity(KEPT_FOR_ACTIONS)) return false;
        long sequence;
        try {
            sequence = ring.tryNext();
        } catch (InsufficientCapacityException full) {
            return false;
        }
        bytes.addAndGet(message.readableBytes());
        Slot slot = ring.get(sequence);
        slot.message = message;
        slot.source = source;
        slot.readAt = readAt;
        slot.waitingSince = waitingSince;
        ring.publish(sequence);
        return true;
    }

    /** Always keeps the action, in order. Returns false if it has to wait for a slot. */
    boolean add(Consumer<Engine> action) {
        if (overflow.isEmpty() && ring.tryPublishEvent(ACTION, action)) return true;
        overflow.add(action);
        return false;
    }

    /** The handler calls {@link #taken} for each message, and returns false to leave the rest for later. */
    void poll(EventPoller.Handler<Slot> handler) throws Exception {
        while (!overflow.isEmpty() && ring.tryPublishEvent(ACTION, overflow.element())) overflow.remove();
        poller.poll(handler);
    }

    void taken(ByteBuf message) {
        bytes.addAndGet(-message.readableBytes());
    }

    boolean hasWork() {
        return ring.isAvailable(poller.getSequence().get() + 1) || !overflow.isEmpty();
    }

    double use() {
        return Math.max((double) size() / SLOTS, (double) bytes.get() / MAX_BYTES);
    }

    long size() {
        return SLOTS - ring.remainingCapacity();
    }
}
