package esrp.codec.data;

import esrp.codec.xml.XmlScanner;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The properties of an xCard (RFC 6351) that help to reach someone. An address's lines are joined with commas. */
public record VCard(
        @Nullable String name,
        @Nullable String organisation,
        List<String> telephones,
        List<String> emails,
        List<String> addresses,
        List<String> languages) {

    static VCard read(XmlScanner xml) {
        String name = null;
        String organisation = null;
        List<String> telephones = new ArrayList<>();
        List<String> emails = new ArrayList<>();
        List<String> addresses = new ArrayList<>();
        List<String> languages = new ArrayList<>();
        int depth = xml.depth();
        for (int i = 0; i < BlockFields.MAX_FIELDS && xml.nextChild(depth); i++) {
            if (xml.is("fn")) {
                name = value(xml);
            } else if (xml.is("org")) {
                organisation = value(xml);
            } else if (xml.is("tel")) {
                telephones.add(value(xml));
            } else if (xml.is("email")) {
                emails.add(value(xml));
            } else if (xml.is("adr")) {
                addresses.add(value(xml));
            } else if (xml.is("lang")) {
                languages.add(value(xml));
            }
        }
        return new VCard(
                name,
                organisation,
                List.copyOf(telephones),
                List.copyOf(emails),
                List.copyOf(addresses),
                List.copyOf(languages));
    }

    private static String value(XmlScanner xml) {
        StringJoiner value = new StringJoiner(", ");
        int depth = xml.depth();
        while (xml.nextChild(depth)) {
            String text = xml.is("parameters") ? null : xml.text();
            if (text != null && !text.isEmpty()) value.add(text);
        }
        return value.toString();
    }
}
