package esrp.codec.xml;

import esrp.codec.text.ByteWindow;

/** A cursor over the attributes of one start tag. */
final class Attributes {
    private final ByteWindow bytes;
    private int position;
    private int limit;

    int nameStart;
    int localStart;
    int nameEnd;
    int valueStart;
    int valueEnd;

    Attributes(ByteWindow bytes) {
        this.bytes = bytes;
    }

    void reset(int from, int to) {
        position = from;
        limit = to;
    }

    boolean next() {
        int equals = bytes.indexOf('=', position, limit);
        if (equals == limit) return false;
        nameEnd = bytes.trimEnd(position, equals);
        nameStart = nameEnd;
        while (nameStart > position && bytes.at(nameStart - 1) > ' ') nameStart--;
        int colon = bytes.indexOf(':', nameStart, nameEnd);
        localStart = colon < nameEnd ? colon + 1 : nameStart;

        valueStart = bytes.skipSpace(equals + 1, limit);
        int quote = bytes.at(valueStart);
        if (valueStart < limit && (quote == '"' || quote == '\'')) {
            valueEnd = bytes.indexOf((char) quote, ++valueStart, limit);
        } else {
            valueEnd = bytes.indexOf(' ', valueStart, limit);
        }
        position = Math.min(valueEnd + 1, limit);
        valueStart = bytes.skipSpace(valueStart, valueEnd);
        valueEnd = bytes.trimEnd(valueStart, valueEnd);
        return true;
    }

    boolean declaresNamespace() {
        return bytes.is("xmlns", nameStart, localStart > nameStart ? localStart - 1 : nameEnd);
    }

    boolean find(String localName) {
        while (next()) {
            if (bytes.is(localName, localStart, nameEnd) && !declaresNamespace()) return true;
        }
        return false;
    }
}
