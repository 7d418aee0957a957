package esrp.codec.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads, in place, the outside material that the full profile names with {@code esrp.shared}. */
public final class Shared {
    private Shared() {}

    public static Path path(String relative) {
        return Path.of(Objects.requireNonNull(System.getProperty("esrp.shared"), "run with -Pfull"), relative);
    }

    public static byte[] bytes(String relative) {
        try {
            return Files.readAllBytes(path(relative));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The rows of a tab-separated table, by column name. */
    public static List<Map<String, String>> table(String relative) {
        List<String> lines = new String(bytes(relative), UTF_8).lines().toList();
        String[] names = lines.get(0).split("\t");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            String[] cells = line.split("\t", -1);
            Map<String, String> row = new HashMap<>();
            for (int i = 0; i < names.length; i++) row.put(names[i], i < cells.length ? cells[i] : "");
            rows.add(row);
        }
        return rows;
    }
}
