package esrp.proxy.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A configuration as a flat list of keys and values, for telling two apart. It never shows a secret. */
public final class ConfigValues {
    private static final String HIDDEN = "(hidden)";

    /** A value is null where the key is absent. */
    public record Difference(
            String key, @Nullable String from, @Nullable String to) {}

    /** @param common how it counts in the version; null if nodes may well differ in it */
    private record Value(
            String text, String shown, @Nullable String common) {}

    private final Map<String, Value> values = new LinkedHashMap<>();

    /** @param files a digest of each file that the configuration leads to, by a name for it */
    public ConfigValues(Config config, Map<String, String> files) {
        addSection("", config, true);
        files.forEach((name, digest) -> values.put(name, new Value(digest, digest, digest)));
    }

    /** The same on two nodes that route alike. Keys that need a restart, folders and secrets are left out of it. */
    public String version() {
        StringBuilder text = new StringBuilder();
        new TreeMap<>(values)
                .forEach((key, value) -> text.append(value.common == null ? "" : key + "=" + value.common + "\n"));
        return digest(text.toString().getBytes(UTF_8));
    }

    /** Twelve digits that change with the content. */
    public static String digest(byte[] content) {
        return UUID.nameUUIDFromBytes(content).toString().substring(24);
    }

    public List<Difference> differencesTo(ConfigValues next) {
        List<Difference> found = new ArrayList<>();
        Stream.concat(next.values.keySet().stream(), values.keySet().stream())
                .distinct()
                .forEach(key -> {
                    Value from = values.get(key);
                    Value to = next.values.get(key);
                    if (from == null || to == null || !from.text.equals(to.text)) {
                        found.add(new Difference(key, from == null ? null : from.shown, to == null ? null : to.shown));
                    }
                });
        return found;
    }

    private void addSection(String prefix, Object section, boolean isCommon) {
        for (KeyField field : KeyField.allOf(section.getClass())) {
            Object value = field.valueIn(section);
            String key = prefix + field.name();
            boolean common = isCommon && !field.key().restart();
            if (value instanceof List<?> list
                    && !list.isEmpty()
                    && KeyField.isSection(list.get(0).getClass())) {
                // By its first key and not its place, so that adding one entry does not change all that follow.
                for (Object entry : list) {
                    addSection(
                            key + "["
                                    + textOf(KeyField.allOf(entry.getClass())
                                            .get(0)
                                            .valueIn(entry)) + "].",
                            entry,
                            common);
                }
            } else if (value != null && KeyField.isSection(value.getClass())) {
                addSection(key + ".", value, common);
            } else if (value != null && !value.equals(List.of())) {
                boolean isSecret =
                        field.key().form() == Key.Form.SECRET || field.key().form() == Key.Form.PASSWORD;
                String shown = isSecret ? HIDDEN : textOf(value);
                String counted = shown.replaceAll(value.toString().contains("://") ? "^$" : "/[^,]*/", "");
                values.put(key, new Value(value.toString(), shown, common && !isSecret ? counted : null));
            }
        }
    }

    private static String textOf(@Nullable Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(ConfigValues::textOf).collect(joining(", "));
        }
        if (value instanceof Duration time) {
            return time.toMillis() % 1000 == 0 ? time.toSeconds() + "s" : time.toMillis() + "ms";
        }
        if (value instanceof Enum<?> choice) {
            return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
        // A URL may carry a password before its host, or a key in its query.
        return String.valueOf(value)
                .replaceAll("//\\S*@", "//" + HIDDEN + "@")
                .replaceAll("(://[^?\\s]*\\?)\\S+", "$1" + HIDDEN);
    }
}
