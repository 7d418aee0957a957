package esrp.proxy.state;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * A log's bytes: the header line, then for each record its length, that length inverted, its CRC-32C and its content.
 * The inverted length tells a damaged length from a record that a crash cut short.
 */
final class LogFormat {
    static final int FRAME_BYTES = 3 * Integer.BYTES;

    /** @param end where the last whole record ends */
    record Scan(long end, boolean damaged) {}

    private LogFormat() {}

    static byte[] header(int version) {
        return FileHeader.of(version, new byte[0]);
    }

    static byte[] frame(byte[] record) {
        if (record.length > AppendLog.MAX_RECORD_BYTES) throw new IllegalArgumentException("the record is too large");
        return ByteBuffer.allocate(FRAME_BYTES)
                .putInt(record.length)
                .putInt(~record.length)
                .putInt(checksum(record))
                .array();
    }

    /** Gives the reader every record that is sound and can be found. */
    static Scan scan(Path file, int version, Consumer<byte[]> reader) throws IOException {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file), 1 << 16)) {
            if (!Arrays.equals(in.readNBytes(FileHeader.LENGTH), header(version))) return new Scan(0, true);
            long end = FileHeader.LENGTH;
            boolean damaged = false;
            ByteBuffer frame = ByteBuffer.allocate(FRAME_BYTES);
            while (in.readNBytes(frame.array(), 0, FRAME_BYTES) == FRAME_BYTES) {
                int length = frame.getInt(0);
                if (length != ~frame.getInt(4) || length < 0 || length > AppendLog.MAX_RECORD_BYTES) {
                    return new Scan(end, true);
                }
                byte[] record = in.readNBytes(length);
                if (record.length < length) break;
                if (checksum(record) == frame.getInt(8)) {
                    reader.accept(record);
                } else {
                    damaged = true;
                }
                end += FRAME_BYTES + length;
            }
            return new Scan(end, damaged);
        }
    }

    private static int checksum(byte[] record) {
        CRC32C checksum = new CRC32C();
        checksum.update(record);
        return (int) checksum.getValue();
    }
}
