package esrp.proxy.wire;

import io.netty.buffer.ByteBuf;

/** What a lane drives, from its one thread. Times are those of {@code Clock.nanos()}. */
public interface Engine {
    /**
     * Borrows a datagram, or one framed message of a stream: the buffer's readable bytes. The engine may retain the
     * buffer, so the caller must not change it. A stream's head whose Content-Length is unreadable comes here too, to
     * be answered before the connection is closed.
     */
    void onMessage(ByteBuf message, Peer source, long arrivalNanos);

    /** Borrows as much as is known of the head of a message that is past the limits, to answer it with 513. */
    void onOversized(ByteBuf head, Peer source);

    void onSendFailed(long ticket);

    /** A connection that carried this proxy's requests has closed, or ICMP says that a UDP peer's port is closed. */
    default void onPathLost(Peer peer) {}

    /** Runs a task that was given to {@link Network#execute}. */
    void onTask(Runnable task);

    /** Runs the timers that are due. */
    void onTime();

    /** When {@link #onTime} is next needed, or {@code Long.MAX_VALUE}. It is cheap: ask after each batch of input. */
    long nextDeadlineNanos();

    /** Releases every buffer. No other method is called afterwards. */
    void close();
}
