package esrp.proxy.gis.address;

import esrp.proxy.gis.file.Progress;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.zip.CRC32C;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** The rows of every {@link Shelf}, in a Chronicle Map that is built once and then only read. */
final class ShelfFile implements AutoCloseable {
    private static final int CHUNK_BYTES = 16;

    /** Chronicle's lengths of a key and a value, and the unused end of the last chunk. */
    private static final int ENTRY_OVERHEAD = 8 + CHUNK_BYTES / 2;

    static {
        System.setProperty("chronicle.analytics.disable", "true");
        System.setProperty("chronicle.announcer.disable", "true");
    }

    private final ChronicleMap<byte[], byte[]> map;

    /** Only for a file whose start has been checked, since Chronicle waits a minute on a damaged header. */
    ShelfFile(Path file) throws IOException {
        map = builder().createPersistedTo(file.toFile());
    }

    /** Adds a shelf to those that {@link #build} will take. Its rows follow a checksum. */
    static void spool(Shelf shelf, Collection<Row> rows, ByteBuffer scratch, DiskQueue shelves) throws IOException {
        int most = Integer.BYTES
                + rows.stream().mapToInt(row -> 64 + row.source().length).sum();
        ByteBuffer value = most <= scratch.capacity() ? scratch.clear() : ByteBuffer.allocate(most);
        value.position(Integer.BYTES);
        rows.forEach(row -> row.write(value));
        value.putInt(0, checksum(value.array(), value.position()));
        shelves.add(shelf.toBytes(), value.array(), value.position());
    }

    static void build(DiskQueue shelves, Path file, Progress progress) throws IOException {
        long entries = shelves.count() + 100;
        long chunks = (shelves.bytes() + entries * ENTRY_OVERHEAD) / CHUNK_BYTES + entries;
        // A mapped file that outgrows its disk is a signal, not an exception.
        long needed = chunks * CHUNK_BYTES + entries * 32 + (1 << 20);
        if (Files.getFileStore(file.getParent()).getUsableSpace() < needed) {
            throw new IOException("no space in " + file.getParent() + " for an index of " + (needed >> 20) + " MB");
        }
        try (ChronicleMap<byte[], byte[]> map = builder()
                .name("addresses")
                .averageKeySize(24)
                .averageValueSize(Math.max(1.0, (double) shelves.bytes() / entries))
                .actualChunkSize(CHUNK_BYTES)
                .actualChunksPerSegmentTier(chunks)
                .entriesPerSegment(entries)
                .entries(entries)
                .actualSegments(1)
                .checksumEntries(false)
                .putReturnsNull(true)
                .createPersistedTo(file.toFile())) {
            long[] done = {0};
            shelves.drain((key, value) -> {
                map.put(key, value);
                if (++done[0] % 256 == 0) {
                    progress.tell(() -> String.format(Locale.ROOT, "writing the index: %d%%", 100 * done[0] / entries));
                }
            });
        }
    }

    /** @throws IllegalStateException if the file is damaged or closed */
    List<Row> rows(Shelf shelf) {
        byte[] value = map.get(shelf.toBytes());
        if (value == null) return List.of();
        ByteBuffer in = ByteBuffer.wrap(value);
        if (in.getInt() != checksum(value, value.length)) {
            throw new IllegalStateException("an entry does not match its checksum");
        }
        List<Row> rows = new ArrayList<>();
        while (in.hasRemaining()) rows.add(Row.read(in));
        return rows;
    }

    @Override
    public void close() {
        map.close();
    }

    private static ChronicleMapBuilder<byte[], byte[]> builder() {
        return ChronicleMapBuilder.of(byte[].class, byte[].class).skipCloseOnExitHook(true);
    }

    private static int checksum(byte[] value, int length) {
        CRC32C sum = new CRC32C();
        sum.update(value, Integer.BYTES, length - Integer.BYTES);
        return (int) sum.getValue();
    }
}
