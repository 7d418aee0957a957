package esrp.proxy.gis.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Unpacks a zip archive, within its folder and within half of the free disk space. */
final class Zip {
    private Zip() {}

    static Path unpack(Path archive, String label, Path folder, Progress progress) throws IOException {
        try (ZipFile zip = new ZipFile(archive.toFile(), ISO_8859_1)) {
            if (zip.stream().mapToDouble(ZipEntry::getSize).sum()
                    > Files.getFileStore(folder).getUsableSpace() / 2.0) {
                throw new IOException(label + ": there is not enough disk space to unpack it in " + folder);
            }
            for (ZipEntry entry : Collections.list(zip.entries())) {
                String name = entry.getName().replace('\\', '/');
                Path target = folder.resolve(name).normalize();
                if (!target.startsWith(folder.normalize())) {
                    throw new ZipException("an entry's name leads out of it");
                } else if (!name.endsWith("/")) {
                    progress.tell(() -> "unpacking " + label);
                    Files.createDirectories(target.getParent());
                    copy(zip, entry, target);
                }
            }
            return folder;
        } catch (ZipException | EOFException | InvalidPathException e) {
            throw new IOException(label + ": the zip archive is damaged or cut short: " + e.getMessage(), e);
        }
    }

    private static void copy(ZipFile zip, ZipEntry entry, Path target) throws IOException {
        CRC32 sum = new CRC32();
        byte[] block = new byte[1 << 16];
        long left = entry.getSize();
        try (InputStream in = zip.getInputStream(entry);
                OutputStream out = Files.newOutputStream(target)) {
            for (int count; left >= 0 && (count = in.read(block)) > 0; left -= count) {
                out.write(block, 0, count);
                sum.update(block, 0, count);
            }
        }
        if (left != 0 || sum.getValue() != entry.getCrc()) {
            throw new ZipException("an entry does not match its checksum");
        }
    }
}
