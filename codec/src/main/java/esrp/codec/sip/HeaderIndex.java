package esrp.codec.sip;

import esrp.codec.text.Span;
import java.util.Arrays;

/** Where each header line of a message lies. A folded header is one line. */
final class HeaderIndex {
    static final int MAX_LINES = 512;

    private static final Header[] HEADERS = Header.values();
    private static final int START = 0;
    private static final int VALUE = 1;
    private static final int KIND = 2;
    private static final int FIELDS = 3;

    private final short[] first = new short[HEADERS.length];
    private int[] lines = new int[33 * FIELDS];
    private int count;
    private long present;
    private long repeated;
    private int bodyStart;
    private boolean overflowed;

    /** Indexes the lines from {@code at} up to the first empty one, or to the message's end. */
    void read(Span message, int at) {
        int end = message.end();
        count = 0;
        present = 0;
        repeated = 0;
        overflowed = false;
        bodyStart = end;
        while (at < end) {
            int colon = message.findEither(':', '\n', at);
            int next = Math.min(end, message.find('\n', colon) + 1);
            int opening = message.at(at);
            if (opening == '\n' || opening == '\r' && next - at <= 2) {
                bodyStart = next;
                break;
            } else if (count == 0 || opening != ' ' && opening != '\t') {
                if (count == MAX_LINES) {
                    overflowed = true;
                    break;
                }
                add(message, at, colon < end && message.at(colon) == ':' ? colon : -1, next);
            }
            at = next;
        }
        lines[count * FIELDS + START] = at;
    }

    private void add(Span message, int start, int colon, int end) {
        int nameEnd = Math.max(colon, start);
        while (nameEnd > start && Span.isSpace(message.at(nameEnd - 1))) {
            nameEnd--;
        }
        int kind = Header.of(message, start, nameEnd - start).ordinal();
        if ((count + 2) * FIELDS > lines.length) {
            lines = Arrays.copyOf(lines, lines.length * 2);
        }
        lines[count * FIELDS + START] = start;
        lines[count * FIELDS + VALUE] = colon < 0 ? end : colon + 1;
        lines[count * FIELDS + KIND] = kind;
        long bit = 1L << kind;
        if ((present & bit) == 0) {
            first[kind] = (short) count;
        }
        repeated |= present & bit;
        present |= bit;
        count++;
    }

    int count() {
        return count;
    }

    boolean overflowed() {
        return overflowed;
    }

    int bodyStart() {
        return bodyStart;
    }

    /** Also defined for {@code count()}, where it is the end of the headers. */
    int start(int line) {
        return lines[line * FIELDS + START];
    }

    int valueStart(int line) {
        return lines[line * FIELDS + VALUE];
    }

    Header header(int line) {
        return HEADERS[lines[line * FIELDS + KIND]];
    }

    int first(Header header) {
        return (present & 1L << header.ordinal()) == 0 ? -1 : first[header.ordinal()];
    }

    int next(int line) {
        int kind = lines[line * FIELDS + KIND];
        if ((repeated & 1L << kind) != 0) {
            for (int later = line + 1; later < count; later++) {
                if (lines[later * FIELDS + KIND] == kind) {
                    return later;
                }
            }
        }
        return -1;
    }
}
