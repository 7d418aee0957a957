package esrp.proxy.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.util.List;

/** Text to find in records. Letter case and the punctuation of phone numbers do not count. */
final class SearchText {
    private static final List<String> FIELDS =
            List.of("caller", "id", "sip_call_id", "call_identifier", "incident_identifier", "outcome");
    /** What each byte counts as, or 0 for nothing. JSON's escapes count as nothing, so that raw lines can be searched. */
    private static final byte[] FOLDED = folding(" -.()\\");

    private final byte[] wanted;

    SearchText(String text) {
        ByteArrayOutputStream folded = new ByteArrayOutputStream();
        for (byte b : text.getBytes(UTF_8)) {
            if (fold(b) != 0) folded.write(fold(b));
        }
        wanted = folded.toByteArray();
    }

    boolean matches(JsonNode record) {
        return FIELDS.stream()
                .map(field -> record.path(field).asText().getBytes(UTF_8))
                .anyMatch(text -> occursIn(text, 0, text.length));
    }

    /** Makes no garbage, so that a search through many lines does not make the lanes pause. */
    boolean occursIn(byte[] bytes, int start, int end) {
        if (wanted.length == 0) return true;
        for (int at = start; at < end; at++) {
            if (fold(bytes[at]) == wanted[0] && startsAt(bytes, at, end)) return true;
        }
        return false;
    }

    private boolean startsAt(byte[] bytes, int start, int end) {
        int matched = 0;
        for (int at = start; at < end && matched < wanted.length; at++) {
            byte next = fold(bytes[at]);
            if (next != 0 && next != wanted[matched++]) return false;
        }
        return matched == wanted.length;
    }

    private static byte fold(byte b) {
        return FOLDED[b & 0xFF];
    }

    private static byte[] folding(String ignored) {
        byte[] table = new byte[256];
        for (int b = 0; b < table.length; b++) {
            if (ignored.indexOf(b) < 0) table[b] = (byte) (b >= 'A' && b <= 'Z' ? b - 'A' + 'a' : b);
        }
        return table;
    }
}
