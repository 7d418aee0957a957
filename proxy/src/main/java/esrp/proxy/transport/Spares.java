package esrp.proxy.transport;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Buffers that one lane uses again and again. Netty's pool hands its buffers out in turn, so each is cold in the
 * processor's cache; the first few of these are not. The lane holds a reference to each, and one that has no other is free.
 */
final class Spares {
    private static final int SMALL = 2 * 1024;
    private static final int LARGE = 5 * 1024;

    private final Shelf small = new Shelf(SMALL, 128);
    private final Shelf large = new Shelf(LARGE, 32);

    /** Only on the lane's thread. */
    ByteBuf take(int bytes) {
        ByteBuf spare = bytes <= SMALL ? small.take() : bytes <= LARGE ? large.take() : null;
        return spare != null ? spare : LaneNetwork.BUFFERS.directBuffer(bytes);
    }

    /** Starts again from the warmest, once a batch has been sent. */
    void rewind() {
        small.next = 0;
        large.next = 0;
    }

    void close() {
        small.buffers.forEach(ByteBuf::release);
        large.buffers.forEach(ByteBuf::release);
    }

    private static final class Shelf {
        private final List<ByteBuf> buffers = new ArrayList<>();
        private final int bytes;
        private final int most;
        private int next;

        Shelf(int bytes, int most) {
            this.bytes = bytes;
            this.most = most;
        }

        @Nullable
        ByteBuf take() {
            while (next < most) {
                if (next == buffers.size()) buffers.add(LaneNetwork.BUFFERS.directBuffer(bytes));
                ByteBuf buffer = buffers.get(next++);
                if (buffer.refCnt() == 1) return buffer.clear().retain();
            }
            return null;
        }
    }
}
