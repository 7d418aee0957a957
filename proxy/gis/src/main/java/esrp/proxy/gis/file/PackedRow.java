package esrp.proxy.gis.file;

import java.util.AbstractMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a table's row, which SQLite hands over as one value. A call into SQLite for each field would be a third of
 * a large import's time.
 */
final class PackedRow extends AbstractMap<String, String> {
    /** Two control characters, which no name has. */
    private static final String SEPARATOR = "\037\036";

    private final Map<String, Integer> positions;
    private final String[] values;

    /** @param positions of each column in the {@link #expression} */
    PackedRow(Map<String, Integer> positions, String packed) {
        this.positions = positions;
        values = new String[positions.size()];
        for (int i = 0, start = 0; i < values.length; i++) {
            int end = packed.indexOf(SEPARATOR, start);
            values[i] = packed.substring(start, end);
            start = end + SEPARATOR.length();
        }
    }

    /** The SQL that packs these columns, whose names are already quoted. */
    static String expression(List<String> columns) {
        String format = "'" + ("%s" + SEPARATOR).repeat(columns.size()) + "'";
        return columns.stream()
                .map(name -> ", " + name)
                .collect(Collectors.joining("", "ifnull(printf(" + format, "), '')"));
    }

    @Override
    public @Nullable String get(Object name) {
        Integer position = positions.get(name);
        return position == null ? null : values[position];
    }

    @Override
    public Set<String> keySet() {
        return positions.keySet();
    }

    @Override
    public Set<Entry<String, String>> entrySet() {
        return positions.entrySet().stream()
                .map(column -> Map.entry(column.getKey(), values[column.getValue()]))
                .collect(Collectors.toSet());
    }
}
