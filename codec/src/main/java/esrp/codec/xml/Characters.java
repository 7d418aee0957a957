package esrp.codec.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.text.ByteWindow;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a document's bytes into characters: its encoding, and the references in its text. */
final class Characters {
    // A fixed list, because looking up a name that the JDK does not know searches the class path.
    private static final List<Charset> SINGLE_BYTE = Stream.concat(
                    Stream.of(1, 2, 4, 5, 7, 9, 13, 15, 16).map(part -> "ISO-8859-" + part),
                    Stream.of(0, 1, 2, 3, 4, 7).map(page -> "windows-125" + page))
            .filter(Charset::isSupported)
            .map(Charset::forName)
            .toList();
    private static final int MAX_DECLARATION = 128;
    private static final int MAX_REFERENCE = 12;

    private final ByteWindow bytes;
    private @Nullable Charset charset;

    Characters(ByteWindow bytes) {
        this.bytes = bytes;
    }

    /** Starts on a newly loaded document. UTF-16 is rewritten as UTF-8, so that all markup is ASCII. */
    void begin() {
        charset = null;
        if (bytes.length() < 2) return;
        int first = bytes.at(0);
        int second = bytes.at(1);
        if (first == 0xFE && second == 0xFF || first == 0 && second != 0) rewrite(UTF_16BE);
        else if (first == 0xFF && second == 0xFE || first != 0 && second == 0) rewrite(UTF_16LE);
    }

    /** Loads a document that is already decoded, whatever encoding it declares. */
    void load(String document) {
        bytes.load(document.getBytes(UTF_8));
        charset = UTF_8;
    }

    private void rewrite(Charset wide) {
        load(bytes.string(0, bytes.length(), wide));
    }

    /** The range as it is written. Bytes that should be UTF-8 and are not are read as Latin-1. */
    String raw(int from, int to) {
        if (charset == null) charset = declared();
        String text = bytes.string(from, to, charset);
        if (text.indexOf('\uFFFD') < 0) return text;
        String latin = bytes.string(from, to, ISO_8859_1);
        return latin.contains("\u00EF\u00BF\u00BD") ? text : latin;
    }

    private Charset declared() {
        int end = bytes.indexOf('>', 0, Math.min(bytes.length(), MAX_DECLARATION));
        int name = bytes.indexOfEither('"', '\'', bytes.indexOf("encoding", 0, end), end) + 1;
        int nameEnd = bytes.indexOfEither('"', '\'', name, end);
        for (int i = 0; i < SINGLE_BYTE.size(); i++) {
            if (bytes.is(SINGLE_BYTE.get(i).name(), name, nameEnd)) return SINGLE_BYTE.get(i);
        }
        return UTF_8;
    }

    /** Appends text with its references expanded. One that is not XML's own stays as it is written. */
    void append(StringBuilder out, int from, int to) {
        int i = from;
        while (i < to) {
            int c = bytes.at(i);
            if (c == '&') {
                i = appendReference(out, i, to);
            } else if (c < 0x80) {
                out.append((char) c);
                i++;
            } else {
                int end = bytes.indexOf('&', i, to);
                out.append(raw(i, end));
                i = end;
            }
        }
    }

    private int appendReference(StringBuilder out, int ampersand, int to) {
        int limit = Math.min(to, ampersand + MAX_REFERENCE);
        int semicolon = bytes.indexOf(';', ampersand, limit);
        int c = semicolon < limit ? referenced(ampersand + 1, semicolon) : -1;
        if (!XmlText.isAllowed(c)) {
            out.append('&');
            return ampersand + 1;
        }
        out.appendCodePoint(c);
        return semicolon + 1;
    }

    private int referenced(int from, int to) {
        if (bytes.is("amp", from, to)) return '&';
        if (bytes.is("lt", from, to)) return '<';
        if (bytes.is("gt", from, to)) return '>';
        if (bytes.is("quot", from, to)) return '"';
        if (bytes.is("apos", from, to)) return '\'';
        if (bytes.at(from) != '#') return -1;
        int radix = bytes.startsWith("#x", from, to) ? 16 : 10;
        int value = 0;
        for (int i = from + (radix == 16 ? 2 : 1); i < to; i++) {
            int digit = Character.digit(bytes.at(i), radix);
            if (digit < 0) return -1;
            value = value * radix + digit;
        }
        return value;
    }
}
