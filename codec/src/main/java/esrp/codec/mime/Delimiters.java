package esrp.codec.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.codec.text.ByteWindow;

/** A cursor over the delimiter lines of one multipart (RFC 2046 §5.1.1). Reusable. */
final class Delimiters {
    /** The RFC allows 70. */
    private static final int MAX_BOUNDARY = 200;

    private static final String PARAMETER = "boundary";

    private final ByteWindow bytes;
    private int from;
    private int to;
    private int boundary;
    private int length;

    /** Where the current delimiter's line begins. */
    int start;
    /** Where the line after the current delimiter begins. */
    int after;

    boolean closing;
    /** Whether the boundary was taken from the body, because the declared one is missing or never occurs. */
    boolean guessed;

    Delimiters(ByteWindow bytes) {
        this.bytes = bytes;
    }

    /** Moves to the first delimiter of a part's content; false if it has none. */
    boolean first(PartView multipart) {
        from = multipart.start;
        to = multipart.end;
        after = from;
        guessed = false;
        if (declared(multipart.typeEnd, multipart.parametersEnd) && next()) return true;
        after = from;
        guessed = true;
        return guess() && next();
    }

    boolean next() {
        for (int dashes = bytes.indexOf("--", after, to); dashes < to; dashes = bytes.indexOf("--", dashes + 1, to)) {
            // Some senders indent the whole body, and some leave out the line break after a document's last tag.
            start = dashes;
            while (start > from && bytes.at(start - 1) == ' ') start--;
            boolean placed = start == from || bytes.at(start - 1) == '\n' || bytes.at(start - 1) == '>';
            int end = dashes + 2 + length;
            if (placed && end <= to && bytes.repeats(boundary, dashes + 2, length) && endsLine(end)) return true;
        }
        return false;
    }

    private boolean endsLine(int boundaryEnd) {
        boolean dashes = bytes.startsWith("--", boundaryEnd, to);
        int i = dashes ? boundaryEnd + 2 : boundaryEnd;
        while (i < to && (bytes.at(i) == ' ' || bytes.at(i) == '\t' || bytes.at(i) == '\r')) i++;
        if (i < to && bytes.at(i) != '\n') return false;
        closing = dashes;
        after = Math.min(i + 1, to);
        return true;
    }

    /** Where the content before the current delimiter ends: the line break belongs to the delimiter. */
    int contentEnd(int contentStart) {
        if (start == contentStart || bytes.at(start - 1) != '\n') return start;
        // After a delimiter that ends in a bare LF, a CR here is the last byte of binary content.
        boolean bare = contentStart > from && bytes.at(contentStart - 2) != '\r';
        return !bare && start - 2 >= contentStart && bytes.at(start - 2) == '\r' ? start - 2 : start - 1;
    }

    String boundary() {
        return bytes.string(boundary, boundary + length, ISO_8859_1);
    }

    private boolean declared(int parameters, int end) {
        for (int i = bytes.indexOf(';', parameters, end); i < end; i = bytes.indexOf(';', i + 1, end)) {
            int name = bytes.skipSpace(i + 1, end);
            if (!bytes.startsWith(PARAMETER, name, end)) continue;
            int equals = bytes.skipSpace(name + PARAMETER.length(), end);
            if (equals == end || bytes.at(equals) != '=') continue;
            int value = bytes.skipSpace(equals + 1, end);
            if (value < end && bytes.at(value) == '"') return use(value + 1, bytes.indexOf('"', value + 1, end));
            return use(value, bytes.indexOf(';', value, end));
        }
        return false;
    }

    private boolean guess() {
        for (int i = bytes.indexOf("--", from, to); i < to; i = bytes.indexOf("--", i + 1, to)) {
            if (i > from && bytes.at(i - 1) != '\n') continue;
            int end = bytes.indexOfEither('\r', '\n', i, to);
            // "-->" ends an XML comment.
            if (bytes.at(i + 2) != '>' && use(i + 2, end)) return true;
        }
        return false;
    }

    private boolean use(int valueStart, int valueEnd) {
        boundary = valueStart;
        length = bytes.trimEnd(valueStart, valueEnd) - valueStart;
        return length > 0 && length <= MAX_BOUNDARY;
    }
}
