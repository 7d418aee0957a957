package esrp.proxy.classify;

import java.nio.ByteBuffer;

/** Tells the other nodes what they need in order to take a call's later requests. Lanes call it, so it never waits. */
@FunctionalInterface
public interface Bulletins {
    /** Other nodes know each by its name. */
    enum Kind {
        CALLER,
        CALLER_GONE,
        TRANSFER,
        LINK,
        LINK_RELEASED
    }

    /** Takes what another node posted. It ignores the kinds that are not its own. */
    @FunctionalInterface
    interface Reader {
        /** {@code postedNanos} is on this node's clock. */
        void read(Kind kind, ByteBuffer content, long postedNanos, long nowNanos);
    }

    void post(Kind kind, byte[] content);
}
