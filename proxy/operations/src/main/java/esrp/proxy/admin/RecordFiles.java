package esrp.proxy.admin;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the call records backwards, newest first, through the older files too. One thread's. */
final class RecordFiles {
    /** How far back one request reads: some 140,000 calls. */
    static final long MAX_BYTES = 128 << 20;
    /** A longer line is passed over. */
    static final int WINDOW_BYTES = 256 << 10;

    interface Reader {
        /** Borrows one line, and says whether it wants another. */
        boolean onLine(byte[] bytes, int start, int end);
    }

    enum End {
        /** Every record that is kept was read, or as many as were wanted. */
        COMPLETE,
        /** There are records beyond {@link #MAX_BYTES}. */
        LIMIT,
        /** The records go to a pipe or a device. */
        UNREADABLE
    }

    private final Path current;
    private final long maxBytes;
    private byte[] window = new byte[0];
    private long budget;

    RecordFiles(Path current) {
        this(current, MAX_BYTES);
    }

    RecordFiles(Path current, long maxBytes) {
        this.current = current;
        this.maxBytes = maxBytes;
    }

    End read(Reader reader) throws IOException {
        if (Files.exists(current) && !Files.isRegularFile(current)) return End.UNREADABLE;
        if (window.length == 0) window = new byte[WINDOW_BYTES];
        budget = maxBytes;
        for (int age = 0; ; age++) {
            Path path = age == 0 ? current : current.resolveSibling(current.getFileName() + "." + age);
            try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
                if (!read(file, reader)) return End.COMPLETE;
                if (budget <= 0) return End.LIMIT;
            } catch (FileNotFoundException missing) {
                // The current file is absent until the first call, and for a moment at each rotation.
                if (age > 0) return End.COMPLETE;
            }
        }
    }

    /** False once the reader has had enough. */
    private boolean read(RandomAccessFile file, Reader reader) throws IOException {
        long position = file.length();
        while (position > 0 && budget > 0) {
            int length = (int) Math.min(position, window.length);
            long start = position - length;
            file.seek(start);
            file.readFully(window, 0, length);
            int end = length;
            for (int at = length - 1; at >= 0; at--) {
                if (window[at] != '\n') continue;
                if (at + 1 < end && !reader.onLine(window, at + 1, end)) return false;
                end = at;
            }
            if (start == 0 && end > 0 && !reader.onLine(window, 0, end)) return false;
            // The line that this window cut is the last of the next one.
            long next = start == 0 || end == length ? start : start + end;
            budget -= position - next;
            position = next;
        }
        return true;
    }
}
