package esrp.proxy.config;

import esrp.codec.sip.SipUri;
import esrp.lost.http.AddressRange;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Reads one value by its Java type. Bad text gives an IllegalArgumentException that says what to write. */
final class Scalars {
    static final int SHORTEST_SECRET = 16;

    private final Path base;

    Scalars(Path base) {
        this.base = base;
    }

    Object parse(Class<?> type, Key key, String text) {
        if (text.isEmpty()) throw new IllegalArgumentException("is empty; give it a value, or remove it");
        if (type == String.class) return string(text, key.form());
        if (type == boolean.class || type == Boolean.class) return truth(text);
        if (type == int.class || type == Integer.class) return (int) Quantities.whole(text, key, Integer.MAX_VALUE);
        if (type == long.class) return Quantities.whole(text, key, Long.MAX_VALUE);
        if (type == double.class) {
            return key.form() == Key.Form.SHARE ? Quantities.share(text) : Quantities.decimal(text);
        }
        if (type == Duration.class) return Quantities.duration(text, key);
        if (type == Path.class) return base.resolve(text).normalize();
        if (type == SipUri.class) return Addresses.sipUri(text);
        if (type == URI.class) return Addresses.httpUrl(text);
        if (type == AddressRange.class) return Addresses.range(text);
        if (type == HepCollector.class) return HepCollector.parse(text);
        if (type == ListenAddress.class) return Addresses.listener(text);
        if (type == InetSocketAddress.class) return Addresses.socket(text, key.form() == Key.Form.DNS_SERVER ? 53 : -1);
        if (type.isEnum()) return choice(type, text);
        throw new IllegalStateException("no key may have the type " + type);
    }

    static List<String> choices(Class<?> enumeration) {
        return Arrays.stream(enumeration.getEnumConstants())
                .map(constant ->
                        ((Enum<?>) constant).name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
    }

    static IllegalArgumentException not(String text, String expected) {
        // A URL may carry a password.
        String shown = text.replaceAll("//[^/]*@", "//...@");
        if (shown.length() > 80) shown = shown.substring(0, 80) + "...";
        return new IllegalArgumentException("'" + shown + "' is not " + expected);
    }

    private static String string(String text, Key.Form form) {
        if (text.chars().anyMatch(Character::isISOControl)) {
            throw new IllegalArgumentException("must be one line of text");
        }
        return switch (form) {
            case HOST -> Addresses.host(text);
            case HOST_OR_RANGE -> Addresses.hostOrRange(text);
            case DIAL_STRING -> {
                if (!text.matches("\\+?[0-9*#]{1,32}")) {
                    throw not(text, "a dial string; write digits, as in [\"911\", \"112\"]");
                }
                yield text;
            }
            case SECRET -> {
                if (text.length() >= SHORTEST_SECRET) yield text;
                throw new IllegalArgumentException(
                        "needs at least " + SHORTEST_SECRET + " characters; try: openssl rand -hex 32");
            }
            case PLAIN, PASSWORD, ONE_OR_MORE, SIZE, SHARE, DNS_SERVER -> text;
        };
    }

    private static boolean truth(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw not(text, "true or false");
        };
    }

    private static Object choice(Class<?> type, String text) {
        List<String> choices = choices(type);
        for (int i = 0; i < choices.size(); i++) {
            if (Spelling.plain(choices.get(i)).equals(Spelling.plain(text))) return type.getEnumConstants()[i];
        }
        String guess = Spelling.nearest(text, choices)
                .map(near -> "; did you mean " + near + "?")
                .orElse("");
        throw not(text, "one of " + String.join(", ", choices) + guess);
    }
}
