package esrp.proxy.config;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Replaces {@code ${NAME}} and {@code ${NAME:-fallback}} in a value. A variable's text is never read as YAML. */
final class Environment {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\{([^{}\\r\\n]{1,500})}");
    private static final Pattern PROTECTED = Pattern.compile("\uE000([^\uE001]*)\uE001");

    private final Map<String, String> variables;

    Environment(Map<String, String> variables) {
        this.variables = variables;
    }

    /** Hides the braces behind private-use characters, since YAML would take them for a section inside a list. */
    static String protect(String document) {
        return REFERENCE.matcher(document).replaceAll("\uE000$1\uE001");
    }

    String expand(String value) {
        return PROTECTED.matcher(value).replaceAll(found -> Matcher.quoteReplacement(lookUp(found.group(1))));
    }

    private String lookUp(String reference) {
        String[] parts = reference.split(":-", 2);
        String value = variables.getOrDefault(parts[0], "");
        if (!value.isEmpty()) return value;
        if (parts.length == 2) return parts[1];
        throw new IllegalArgumentException(
                "the environment variable %s is not set; set it, or write ${%1$s:-fallback}".formatted(parts[0]));
    }
}
