package esrp.proxy.story;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.proxy.core.ProxyCore;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.net.InetSocketAddress;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One real core, and the network that it sees. It counts the core's buffers and its holds on connections. */
final class MemoryLane implements Network {
    final ProxyCore core;
    int buffers;
    int holds;

    private final MemoryProxy proxy;
    private final Timeline time;
    private final Outside outside;
    private Timeline.@Nullable Event wakeUp;
    private long wakeUpNanos = Long.MAX_VALUE;

    MemoryLane(MemoryProxy proxy, Timeline time, Outside outside, long seed, int index) {
        this.proxy = proxy;
        this.time = time;
        this.outside = outside;
        this.core = new ProxyCore(proxy.node(), this, proxy.addresses, new SplittableRandom(seed), index);
    }

    /** The buffer is freed as soon as the core returns, so a view that outlives its loan throws. */
    void deliver(byte[] message, Peer source, boolean oversized) {
        ByteBuf buffer = Unpooled.wrappedBuffer(message);
        if (oversized) {
            core.onOversized(buffer, source);
        } else {
            core.onMessage(buffer, source, time.nanos());
        }
        buffer.release();
        setWakeUp();
    }

    void setWakeUp() {
        long next = core.nextDeadlineNanos();
        if (next < wakeUpNanos) {
            if (wakeUp != null) wakeUp.cancel();
            wakeUpNanos = next;
            wakeUp = later(next - time.nanos(), () -> {
                wakeUpNanos = Long.MAX_VALUE;
                core.onTime();
            });
        }
    }

    private Timeline.Event later(long nanos, Runnable input) {
        return time.after(nanos, () -> {
            if (proxy.isRunning()) {
                input.run();
                setWakeUp();
            }
        });
    }

    @Override
    public ByteBuf allocate(int bytes) {
        if (bytes >= proxy.failingBytes) {
            proxy.failingBytes = Integer.MAX_VALUE;
            throw new IllegalStateException("planted by a test");
        }
        buffers++;
        return new UnpooledHeapByteBuf(UnpooledByteBufAllocator.DEFAULT, bytes, Integer.MAX_VALUE) {
            @Override
            protected void deallocate() {
                buffers--;
                super.deallocate();
            }
        };
    }

    @Override
    public void send(ByteBuf message, Peer to, long ticket) {
        String text = message.toString(ISO_8859_1);
        if (to.transport().isStream()) {
            // As a socket does.
            message.skipBytes(message.readableBytes());
        }
        message.release();
        outside.carry(
                text, to, ticket == NO_TICKET ? Outside.UNWATCHED : () -> later(0, () -> core.onSendFailed(ticket)));
    }

    @Override
    public @Nullable Listener listener(int id) {
        return id == MemoryProxy.SECOND_LISTENER.id() ? MemoryProxy.SECOND_LISTENER : null;
    }

    @Override
    public Peer peer(Transport transport, InetSocketAddress address) {
        return proxy.addresses.peer(transport, address);
    }

    @Override
    public boolean isConnected(Peer peer) {
        return !peer.transport().isStream() || outside.isConnected(peer);
    }

    @Override
    public boolean hasFailedLately(Peer peer) {
        return peer.transport().isStream() && outside.hasFailedLately(peer);
    }

    @Override
    public boolean isSlowToConnect(Peer peer) {
        return peer.transport().isStream() && outside.isSlowToConnect(peer);
    }

    /** Tells the core that a connection has closed, or that ICMP has come. */
    void losePath(Peer peer) {
        later(0, () -> core.onPathLost(peer));
    }

    @Override
    public void hold(Peer peer) {
        holds++;
    }

    @Override
    public void release(Peer peer) {
        holds--;
    }

    @Override
    public boolean owns(String callId) {
        return proxy.laneOf(callId) == this;
    }

    @Override
    public long backlogNanos() {
        return proxy.backlogNanos;
    }

    @Override
    public void execute(Runnable task) {
        later(0, () -> core.onTask(task));
    }
}
