package esrp.proxy.classify;

import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads service URNs (RFC 5031) as senders spell them. */
public final class ServiceUrns {
    private static final int MAX_LENGTH = 128;
    private static final String MISSPELT = "urn:services:";
    /** What software that takes a URN for a host name appends to it. */
    private static final Pattern PORT_OR_DOT = Pattern.compile("(:\\d+|\\.)$");

    private static final List<String> TREES = List.of(Call.SOS, "urn:service:test.sos", "urn:emergency:service:sos");

    private ServiceUrns() {}

    /** The emergency or test service that the URI names, in lower case and without stray parameters; or null. */
    static @Nullable String read(Span uri) {
        if (uri.equalsIgnoreCase(Call.SOS)) {
            return Call.SOS;
        } else if (!uri.startsWithIgnoreCase("urn:")) {
            return null;
        }
        int end = 0;
        while (end < uri.length() && isUrnCharacter(uri.charAt(end))) {
            end++;
        }
        if (end > MAX_LENGTH || end < uri.length() && ";@?".indexOf(uri.charAt(end)) < 0) {
            return null;
        }
        String urn = uri.subSequence(0, end).toString().toLowerCase(Locale.ROOT).replace(MISSPELT, "urn:service:");
        urn = PORT_OR_DOT.matcher(urn).replaceFirst("");
        for (String tree : TREES) {
            if (urn.equals(tree) || urn.startsWith(tree + '.') && urn.indexOf(':', tree.length()) < 0) {
                return urn;
            }
        }
        return null;
    }

    private static boolean isUrnCharacter(char c) {
        return c < 0x80 && Character.isLetterOrDigit(c) || c == ':' || c == '.' || c == '-' || c == '_';
    }

    public static boolean isTest(String service) {
        return service.startsWith("urn:service:test.");
    }
}
