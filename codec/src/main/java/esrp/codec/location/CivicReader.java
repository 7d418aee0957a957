package esrp.codec.location;

import esrp.codec.xml.XmlScanner;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a {@code civicAddress} of RFC 5139 or of RFC 4119, with the extensions of RFC 6848. */
public final class CivicReader {
    /** Further fields are not read. */
    static final int MAX_FIELDS = 64;
    /** An extension with a longer namespace is left out, because each field repeats its namespace. */
    private static final int MAX_NAMESPACE = 256;

    private CivicReader() {}

    /** Whether the scanner stands on an address's element. */
    public static boolean isAddress(XmlScanner xml) {
        return xml.is("civicAddress");
    }

    /** Reads the address that the scanner stands on, to its end; null if it is empty or cut off. */
    public static @Nullable CivicAddress address(XmlScanner xml) {
        int depth = xml.depth();
        String prefix = xml.prefix();
        Map<String, String> fields = new LinkedHashMap<>();
        while (fields.size() < MAX_FIELDS && xml.nextChild(depth)) {
            String key = key(xml, prefix);
            CharSequence text = xml.textView();
            // Part of an address could be another place.
            if (text == null) return null;
            if (key == null || text.isEmpty()) continue;
            String value = collapse(text);
            fields.putIfAbsent(key, key.equals("country") ? value.toUpperCase(Locale.ROOT) : value);
        }
        return xml.finish(depth) && !fields.isEmpty() ? new CivicAddress(fields) : null;
    }

    private static @Nullable String key(XmlScanner xml, String addressPrefix) {
        String standard = standardName(xml);
        if (standard != null && xml.prefix().equals(addressPrefix)) return standard;
        String namespace = xml.namespace();
        boolean civic = namespace.isEmpty() || namespace.startsWith("urn:ietf:params:xml:ns:pidf");
        if (standard != null && civic) return standard;
        String name = xml.name();
        // XML reserves the W3C's namespaces, so a field in one could not be written again.
        if (!isPlainName(name) || namespace.length() > MAX_NAMESPACE || namespace.startsWith("http://www.w3.org/")) {
            return null;
        }
        return civic ? name : "{" + namespace + "}" + name;
    }

    private static @Nullable String standardName(XmlScanner xml) {
        for (int i = 0; i < CivicAddress.NAMES.size(); i++) {
            if (xml.is(CivicAddress.NAMES.get(i))) return CivicAddress.NAMES.get(i);
        }
        return null;
    }

    private static boolean isPlainName(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            boolean letter = c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c == '_';
            if (!letter && (i == 0 || (c < '0' || c > '9') && c != '-' && c != '.')) return false;
        }
        return !name.isEmpty();
    }

    // The fields are of type xs:token.
    private static String collapse(CharSequence trimmed) {
        StringBuilder value = new StringBuilder(trimmed.length());
        for (int i = 0; i < trimmed.length(); i++) {
            char c = trimmed.charAt(i);
            if (c > ' ') {
                value.append(c);
            } else if (trimmed.charAt(i - 1) > ' ') {
                value.append(' ');
            }
        }
        return value.toString();
    }
}
