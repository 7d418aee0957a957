package esrp.lost.held;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.xml.XmlScanner;
import esrp.codec.xml.XmlText;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a HELD reply or a bare PIDF-LO. Reads any bytes, and never throws. */
final class HeldReplies {
    /** The schemes of RFC 6442 §4.1, and only characters that cannot end a header or its angle brackets. */
    private static final Pattern URI = Pattern.compile("(?i)(https?://|sips?:|pres:)[!#-;=?-~]{1,2000}");

    private HeldReplies() {}

    static LocationAnswer read(byte[] reply) {
        XmlScanner xml = new XmlScanner().reset(reply);
        if (!xml.nextElement()) return LocationAnswer.failed("reply is not XML");
        // RFC 5985 §8: an error comes in an HTTP 200.
        if (xml.is("error")) {
            String code = xml.attribute("code");
            return LocationAnswer.failed("HELD error" + (code != null && code.matches("\\w{1,40}") ? " " + code : ""));
        }
        boolean bare = xml.is("presence");
        String uri = null;
        String presence = null;
        while (!bare && xml.nextElement()) {
            if (xml.is("locationURI")) {
                uri = better(uri, xml.text());
            } else if (xml.is("presence") && presence == null) {
                presence = xml.source();
            }
        }
        Pidf pidf = new PidfReader().read(reply);
        if (pidf.locations().isEmpty()) {
            return new LocationAnswer(null, uri, new byte[0], "reply has no usable location");
        }
        return new LocationAnswer(pidf, uri, presence == null ? reply : standalone(presence, reply), null);
    }

    /** Every PSAP can fetch an HTTP reference, so the first of those is preferred. */
    private static @Nullable String better(@Nullable String held, @Nullable String next) {
        boolean usable = next != null && URI.matcher(next).matches();
        return usable && (held == null || !isHttp(held) && isHttp(next)) ? next : held;
    }

    static boolean isHttp(@Nullable String uri) {
        return uri != null && uri.regionMatches(true, 0, "http", 0, 4);
    }

    /** The element as a document, with the namespaces that it took from the reply's root declared on itself. */
    private static byte[] standalone(String presence, byte[] reply) {
        XmlScanner root = new XmlScanner().reset(reply);
        XmlScanner own = new XmlScanner().reset(presence);
        root.nextElement();
        own.nextElement();
        Map<String, String> inherited = new TreeMap<>(root.declarations());
        inherited.keySet().removeAll(own.declarations().keySet());
        int nameEnd = 1;
        while (nameEnd < presence.length() && " \t\r\n/>".indexOf(presence.charAt(nameEnd)) < 0) nameEnd++;
        StringBuilder out = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
        out.append(presence, 0, nameEnd);
        inherited.forEach((prefix, uri) -> out.append(prefix.isEmpty() ? " xmlns" : " xmlns:" + prefix)
                .append("=\"" + XmlText.escape(uri) + "\""));
        return out.append(presence, nameEnd, presence.length()).toString().getBytes(UTF_8);
    }
}
