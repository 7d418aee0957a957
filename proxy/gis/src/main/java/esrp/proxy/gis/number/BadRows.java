package esrp.proxy.gis.number;

import esrp.codec.text.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Why rows of a file were left out. */
final class BadRows {
    /** Further rows are only counted. */
    private static final int MAX_LINES = 20;

    private static final int MAX_CHARS = 300;

    private final Path file;
    private final Set<String> lines = new LinkedHashSet<>();
    private long more;

    BadRows(Path file) {
        this.file = file;
    }

    void add(long line, String cause) {
        if (lines.size() == MAX_LINES) {
            more++;
        } else {
            String text = cause.substring(0, Math.min(MAX_CHARS, cause.length()));
            lines.add(file + ": line " + line + ": " + TextFiles.oneLine(text));
        }
    }

    List<String> lines() {
        List<String> all = new ArrayList<>(lines);
        if (more > 0) all.add(file + ": " + more + " more rows cannot be used");
        return all;
    }
}
