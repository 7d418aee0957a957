package esrp.lost.store;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** A new Chronicle Map of a fixed capacity, with all its disk space claimed. Used by one thread. */
final class ChunkMap implements AutoCloseable {
    private static final int KEY_SIZE = Long.BYTES + Integer.BYTES;

    /** A key and a value with their lengths. Left to itself, Chronicle gives each entry twice that. */
    private static final int ENTRY_SIZE = 528;

    private static final byte[] BLANK = new byte[Chunks.SIZE];

    static {
        System.setProperty("chronicle.analytics.disable", "true");
        System.setProperty("chronicle.announcer.disable", "true");
    }

    private final ChronicleMap<byte[], byte[]> map;
    private final Map<Long, Integer> chunksOf = new HashMap<>();
    private final int capacity;
    private final long fileLength;
    private int used;

    ChunkMap(Path file, int capacity) throws IOException {
        this.capacity = capacity;
        Files.deleteIfExists(file);
        if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        }
        checkRoom(file, (long) capacity * Chunks.SIZE * 5 / 4);
        map = ChronicleMapBuilder.of(byte[].class, byte[].class)
                .name("mappings")
                .averageKeySize(KEY_SIZE)
                .averageValueSize(Chunks.SIZE)
                .actualChunkSize(ENTRY_SIZE)
                .actualChunksPerSegmentTier(capacity)
                .entriesPerSegment(capacity)
                .entries(capacity)
                .actualSegments(1)
                .checksumEntries(false)
                .putReturnsNull(true)
                .removeReturnsNull(true)
                .skipCloseOnExitHook(true)
                .sparseFile(true)
                .createPersistedTo(file.toFile());
        try {
            fileLength = fillHoles(file);
            put(
                    Chunks.MANIFEST,
                    ByteBuffer.allocate(Long.BYTES).putLong(fileLength).array());
        } catch (IOException | RuntimeException e) {
            map.close();
            throw e;
        }
    }

    long fileLength() {
        return fileLength;
    }

    /** Returns false, having written nothing, if the record does not fit. */
    boolean put(long id, byte[] record) {
        int count = Chunks.count(record.length);
        if (used + count > capacity) return false;
        int checksum = Chunks.checksum(record, 0, record.length);
        for (int number = 0; number < count; number++) {
            map.put(key(id, number), Chunks.chunk(id, record, checksum, number));
        }
        Integer before = chunksOf.put(id, count);
        used += count - (before == null ? 0 : before);
        return true;
    }

    void remove(long id) {
        Integer count = chunksOf.remove(id);
        for (int number = 0; count != null && number < count; number++) {
            // Removing only frees the space, where a scan would still find the chunk.
            map.put(key(id, number), BLANK);
            map.remove(key(id, number));
            used--;
        }
    }

    @Override
    public void close() {
        map.close();
    }

    private static byte[] key(long id, int number) {
        return ByteBuffer.allocate(KEY_SIZE).putLong(id).putInt(number).array();
    }

    /** Chronicle writes its header through the mapping before holes can be filled, so the room is checked first. */
    private static void checkRoom(Path file, long bytes) throws IOException {
        if (file.toAbsolutePath().resolveSibling("").toFile().getUsableSpace() < bytes + (1 << 20)) {
            throw new IOException("No space left on device");
        }
    }

    /** Writes every block once, so that a full disk is an exception now and not SIGBUS on a later write. */
    private static long fillHoles(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
            ByteBuffer block = ByteBuffer.allocate(1 << 16);
            for (long at = 0; channel.read(block.clear(), at) > 0; ) {
                for (block.flip(); block.hasRemaining(); ) at += channel.write(block, at);
            }
            return channel.size();
        }
    }
}
