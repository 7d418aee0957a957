package esrp.proxy.state;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A file that is replaced whole: after a crash it holds the old content or the new. Any thread but a lane may use it. */
public final class SmallFile {
    public static final int MAX_BYTES = 16 << 20;

    private final StoredFile file;
    private byte @Nullable [] unsaved;

    SmallFile(StoredFile file) {
        this.file = file;
    }

    /** The last content written, or null if there is none. A damaged or newer file is set aside and counts as none. */
    public synchronized byte @Nullable [] read() {
        if (unsaved != null) return unsaved.clone();
        if (!Files.exists(file.path())) return null;
        try {
            byte[] content = checkedContent();
            if (content == null) file.setAside();
            return content;
        } catch (IOException e) {
            file.failed(e);
            return null;
        }
    }

    /** Returns whether the content is on disk. If not, it is kept, and written once the disk takes it. */
    public synchronized boolean write(byte[] content) {
        if (content.length > MAX_BYTES) throw new IllegalArgumentException(file.path() + " would be too large");
        unsaved = content.clone();
        return save();
    }

    synchronized boolean save() {
        byte[] content = unsaved;
        if (content == null) return true;
        try {
            file.draft(out -> {
                out.write(FileHeader.of(file.version(), content));
                out.write(content);
            });
            file.adoptDraft();
            file.wrote();
            unsaved = null;
            return true;
        } catch (IOException e) {
            file.failed(e);
            return false;
        }
    }

    private byte @Nullable [] checkedContent() throws IOException {
        try (InputStream in = Files.newInputStream(file.path())) {
            byte[] header = in.readNBytes(FileHeader.LENGTH);
            byte[] content = in.readNBytes(MAX_BYTES + 1);
            return Arrays.equals(header, FileHeader.of(file.version(), content)) ? content : null;
        }
    }
}
