package esrp.proxy.journal;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the call records are, and what lies beside them. */
public record RecordPaths(Path calls) {
    /** The calls' ends and location updates, and the callers who were dealt with. */
    public Path events() {
        return beside(".events");
    }

    public Path index() {
        return beside(".sqlite");
    }

    /** Whether the records go to a pipe or a device, from which they cannot be read back. */
    public boolean isStream() {
        boolean isStandard = calls.toString().matches("/dev/(std.*|fd/.*)|/proc/.*");
        return isStandard || Files.exists(calls) && !Files.isRegularFile(calls);
    }

    private Path beside(String extension) {
        Path sibling = calls.resolveSibling(calls.getFileName().toString().replaceFirst("\\.jsonl?$", "") + extension);
        return sibling.toAbsolutePath();
    }

    /** A file and those that it was rotated into, newest first. Any of them may have been removed. */
    public static List<Path> generations(Path current) throws IOException {
        Pattern numbered = Pattern.compile(Pattern.quote(current.getFileName().toString()) + "(?:\\.([0-9]{1,9}))?");
        Map<Integer, Path> byAge = new TreeMap<>();
        try (DirectoryStream<Path> folder =
                Files.newDirectoryStream(current.toAbsolutePath().getParent())) {
            for (Path file : folder) {
                Matcher name = numbered.matcher(file.getFileName().toString());
                if (name.matches()) byAge.put(name.group(1) == null ? -1 : Integer.parseInt(name.group(1)), file);
            }
        } catch (NoSuchFileException nothingYet) {
            return List.of();
        }
        return List.copyOf(byAge.values());
    }
}
