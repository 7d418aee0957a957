package esrp.proxy.lane;

import esrp.proxy.wire.Engine;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One place in a lane's ring: a message, which the slot owns, or an action. */
final class Slot {
    @Nullable
    ByteBuf message;

    @Nullable
    Peer source;

    long readAt;
    long waitingSince;

    @Nullable
    Consumer<Engine> action;

    void clear() {
        message = null;
        source = null;
        action = null;
    }
}
