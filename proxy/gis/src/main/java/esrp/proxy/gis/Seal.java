package esrp.proxy.gis;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** A file's length and checksums. Its head, which is all of a county's index, is quick to check at every start. */
record Seal(long length, long head, long tail) {
    static final long HEAD_BYTES = 16 << 20;

    static Seal of(Path file) throws IOException {
        return new Seal(Files.size(file), sum(file, 0, HEAD_BYTES), sum(file, HEAD_BYTES, Long.MAX_VALUE));
    }

    void checkHead(Path file) throws IOException {
        if (Files.size(file) != length) throw new IOException(file + " is cut short");
        check(file, head == sum(file, 0, HEAD_BYTES));
    }

    /** This also brings the file into memory. */
    void checkTail(Path file) throws IOException {
        check(file, tail == sum(file, HEAD_BYTES, Long.MAX_VALUE));
    }

    static long sum(Path file, long from, long to) throws IOException {
        CRC32C sum = new CRC32C();
        ByteBuffer block = ByteBuffer.allocate(1 << 16);
        try (FileChannel channel = FileChannel.open(file)) {
            for (long at = from;
                    at < to && channel.read(block.clear().limit((int) Math.min(1 << 16, to - at)), at) > 0; ) {
                at += block.position();
                sum.update(block.flip());
            }
        }
        return sum.getValue();
    }

    private static void check(Path file, boolean sound) throws IOException {
        if (!sound) throw new IOException(file + " does not match its checksum");
    }
}
