package esrp.codec.location;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A street address. A field's key is its RFC 5139 name, such as {@code A1}, or {@code {namespace}name} for an
 * extension (RFC 6848). The fields iterate in the schema's order.
 */
public record CivicAddress(Map<String, String> fields) implements Location {
    /** The standard fields, in the order that the schema demands. */
    public static final List<String> NAMES = List.of(
            "country", "A1", "A2", "A3", "A4", "A5", "A6", "PRM", "PRD", "RD", "STS", "POD", "POM", "RDSEC", "RDBR",
            "RDSUBBR", "HNO", "HNS", "LMK", "LOC", "FLR", "NAM", "PC", "BLD", "UNIT", "ROOM", "SEAT", "PLC", "PCN",
            "POBOX", "ADDCODE");

    static final String NAMESPACE = "urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr";
    static final String EXTENSIONS = NAMESPACE + ":ext";

    /** Standard names may come in any letter case. Another name with no namespace gets that of RFC 6848. */
    public CivicAddress {
        Map<String, String> named = new LinkedHashMap<>();
        fields.forEach((name, value) -> named.putIfAbsent(key(name), value));
        Map<String, String> ordered = new LinkedHashMap<>();
        for (String name : NAMES) {
            String value = named.remove(name);
            if (value != null) ordered.put(name, value);
        }
        ordered.putAll(named);
        fields = Collections.unmodifiableMap(ordered);
    }

    /** The value of a standard field, or of an extension by its key or its bare name. */
    public @Nullable String get(String name) {
        String value = fields.get(name);
        if (value != null) return value;
        for (Map.Entry<String, String> field : fields.entrySet()) {
            if (localName(field.getKey()).equalsIgnoreCase(name)) return field.getValue();
        }
        return null;
    }

    /** A key without its namespace. */
    public static String localName(String key) {
        return key.substring(key.lastIndexOf('}') + 1);
    }

    private static String key(String name) {
        if (name.startsWith("{")) return name;
        for (String standard : NAMES) {
            if (standard.equalsIgnoreCase(name)) return standard;
        }
        return "{" + EXTENSIONS + "}" + name;
    }
}
