package esrp.proxy.lane;

import com.lmax.disruptor.EventPoller;
import esrp.proxy.wire.Engine;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** A lane's ring. Any thread adds to it and never waits; the lane's thread takes from it. */
final class LaneInbox {
    static final int SLOTS = 4096;
    /** Messages leave this many slots free, so that a flood does not hold up answers. */
    private static final int KEPT_FOR_ACTIONS = 512;
    /** A lane with this much unread is full too. */
    private static final int MAX_BYTES = 16 << 20;

    private final PolledRing<Slot> ring = new PolledRing<>(Slot::new, SLOTS);
    private final AtomicInteger bytes = new AtomicInteger();
    /** Each action answers something that the engine began, so the engine's own limits bound this queue. */
    private final Queue<Consumer<Engine>> overflow = new ConcurrentLinkedQueue<>();

    /** Takes the message, unless it returns false. */
    boolean offer(ByteBuf message, Peer source, long readAt, long waitingSince) {
        if (bytes.get() > MAX_BYTES || !ring.hasRoomFor(KEPT_FOR_ACTIONS)) return false;
        long sequence = ring.claim();
        if (sequence == PolledRing.FULL) return false;
        bytes.addAndGet(message.readableBytes());
        Slot slot = ring.slot(sequence);
        slot.message = message;
        slot.source = source;
        slot.readAt = readAt;
        slot.waitingSince = waitingSince;
        ring.publish(sequence);
        return true;
    }

    /** Always keeps the action, in order. Returns false if it has to wait for a slot. */
    boolean add(Consumer<Engine> action) {
        if (overflow.isEmpty() && publish(action)) return true;
        overflow.add(action);
        return false;
    }

    private boolean publish(Consumer<Engine> action) {
        long sequence = ring.claim();
        if (sequence == PolledRing.FULL) return false;
        ring.slot(sequence).action = action;
        ring.publish(sequence);
        return true;
    }

    /** The handler calls {@link #taken} for each message, and returns false to leave the rest for later. */
    void poll(EventPoller.Handler<Slot> handler) throws Exception {
        while (!overflow.isEmpty() && publish(overflow.element())) overflow.remove();
        ring.poll(handler);
    }

    void taken(ByteBuf message) {
        bytes.addAndGet(-message.readableBytes());
    }

    boolean hasWork() {
        return ring.hasUnread() || !overflow.isEmpty();
    }

    long size() {
        return ring.size();
    }
}
