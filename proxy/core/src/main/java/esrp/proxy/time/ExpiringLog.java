package esrp.proxy.time;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Small byte records by 64-bit key, each forgotten at its deadline or, when the log is full, oldest first. Records lie
 * end to end in reused chunks outside the heap and have no timers, so hundreds of thousands of them cost the collector
 * nothing. Not thread-safe.
 */
public final class ExpiringLog {
    /** The largest record: more than a datagram. */
    public static final int MAX_RECORD_BYTES = 66 * 1024;

    private static final int CHUNK_BYTES = 256 * 1024;
    private static final int KEY = 0;
    private static final int DEADLINE = 8;
    private static final int LENGTH = 16;
    private static final int HEADER = 20;
    private static final int FREED_PER_APPEND = 4;

    private final PositionIndex index = new PositionIndex();
    private final @Nullable ByteBuf[] chunks;
    private final int maxRecords;
    private final Runnable onEvicted;
    private final Deque<ByteBuf> spare = new ArrayDeque<>();
    private long head;
    private long tail;
    private int records;

    /** {@code onEvicted} runs for each record that is dropped before its deadline. */
    public ExpiringLog(int maxRecords, long maxBytes, Runnable onEvicted) {
        this.chunks = new ByteBuf[(int) Math.max(2, maxBytes / CHUNK_BYTES)];
        this.maxRecords = maxRecords;
        this.onEvicted = onEvicted;
    }

    /** Adds a record in place of any with this key. The caller then writes exactly {@code length} bytes to the result. */
    public ByteBuf append(long key, int length, long now, long deadline) {
        Objects.checkIndex(length, MAX_RECORD_BYTES + 1);
        expire(now, FREED_PER_APPEND);
        if (offset(tail) + HEADER + length >= CHUNK_BYTES) tail += CHUNK_BYTES - offset(tail);
        while (records >= maxRecords || records > 0 && tail / CHUNK_BYTES - head / CHUNK_BYTES >= chunks.length) {
            if (chunk(head).getLong(offset(head) + DEADLINE) > now) onEvicted.run();
            dropOldest();
        }
        if (records++ == 0) moveHeadToTail();
        if (chunks[slot(tail)] == null) {
            chunks[slot(tail)] =
                    spare.isEmpty() ? Unpooled.wrappedBuffer(ByteBuffer.allocateDirect(CHUNK_BYTES)) : spare.pop();
        }
        index.put(key, tail);
        ByteBuf chunk = chunk(tail).setIndex(0, offset(tail));
        tail += HEADER + length;
        return chunk.writeLong(key).writeLong(deadline).writeInt(length);
    }

    /** A buffer whose reader index is at the record, to be read before the next call; or null. */
    public @Nullable ByteBuf find(long key, long now) {
        long position = index.get(key);
        if (position < 0 || chunk(position).getLong(offset(position) + DEADLINE) <= now) return null;
        return chunk(position).readerIndex(offset(position) + HEADER);
    }

    /** Gives a record, if it is still here, a new deadline. */
    public void renew(long key, long deadline) {
        long position = index.get(key);
        if (position >= 0) chunk(position).setLong(offset(position) + DEADLINE, deadline);
    }

    /** Frees up to {@code most} of the oldest records whose time has passed. */
    public void expire(long now, int most) {
        for (int i = 0; i < most && records > 0 && chunk(head).getLong(offset(head) + DEADLINE) <= now; i++) {
            dropOldest();
        }
    }

    public int size() {
        return records;
    }

    private void dropOldest() {
        ByteBuf chunk = chunk(head);
        index.remove(chunk.getLong(offset(head) + KEY), head);
        head += HEADER + chunk.getInt(offset(head) + LENGTH);
        if (--records > 0 && offset(head) >= chunk.writerIndex()) {
            freeHeadChunk();
            head += CHUNK_BYTES - offset(head);
        }
    }

    private void moveHeadToTail() {
        if (head / CHUNK_BYTES != tail / CHUNK_BYTES) freeHeadChunk();
        head = tail;
    }

    private void freeHeadChunk() {
        ByteBuf freed = chunks[slot(head)];
        if (freed != null) spare.push(freed);
        chunks[slot(head)] = null;
    }

    private ByteBuf chunk(long position) {
        return requireNonNull(chunks[slot(position)]);
    }

    private int slot(long position) {
        return (int) (position / CHUNK_BYTES % chunks.length);
    }

    private static int offset(long position) {
        return (int) (position % CHUNK_BYTES);
    }
}
