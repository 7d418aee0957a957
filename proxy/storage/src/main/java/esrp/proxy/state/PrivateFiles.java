package esrp.proxy.state;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Writes files that only their owner can read, since they hold secrets or callers' data. */
public final class PrivateFiles {
    private static final long RESERVED_BYTES = 256 << 20;

    private PrivateFiles() {}

    /** Opens a file for writing. A missing one is made with mode 600, and missing folders with 700. */
    public static FileChannel open(Path file) throws IOException {
        Path folder = file.toAbsolutePath().getParent();
        if (folder != null && !Files.isDirectory(folder)) Files.createDirectories(folder, mode(file, "rwx------"));
        return FileChannel.open(file, Set.<OpenOption>of(CREATE, WRITE), mode(file, "rw-------"));
    }

    /** Adds all of the bytes to the end of a file or, when the disk fills up part-way, none of them. */
    public static void append(FileChannel file, ByteBuffer bytes) throws IOException {
        long end = file.size();
        try {
            for (long at = end; bytes.hasRemaining(); ) at += file.write(bytes, at);
        } catch (IOException e) {
            file.truncate(end);
            throw e;
        }
    }

    /** Whether so little of the disk is free that it must be left to the records and the state. */
    public static boolean isNearlyFull(Path folder) {
        File onDisk = folder.toFile();
        return onDisk.getUsableSpace() < Math.min(RESERVED_BYTES, onDisk.getTotalSpace() / 4);
    }

    private static FileAttribute<?>[] mode(Path file, String permissions) {
        if (!file.getFileSystem().supportedFileAttributeViews().contains("posix")) return new FileAttribute<?>[0];
        return new FileAttribute<?>[] {
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        };
    }
}
