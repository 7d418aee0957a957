package esrp.codec.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Objects;

/**
 * A reusable view of bytes in a buffer, one character for each byte. It borrows the buffer: copy, with
 * {@link #toString()} or {@link #utf8()}, whatever must outlive it.
 */
public final class Span implements CharSequence {
    private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
    private int start;
    private int end;

    /** A view of the text's own copy, for use off the call path. */
    public static Span of(String text) {
        byte[] bytes = text.getBytes(ISO_8859_1);
        return new Span().wrap(Unpooled.wrappedBuffer(bytes), 0, bytes.length);
    }

    public Span wrap(ByteBuf buffer, int start, int end) {
        this.buffer = buffer;
        this.start = start;
        this.end = end;
        return this;
    }

    public Span wrap(Span other) {
        return wrap(other.buffer, other.start, other.end);
    }

    /** Views part of another span. The positions are the buffer's, as all positions here are. */
    public Span wrap(Span other, int start, int end) {
        return wrap(other.buffer, start, end);
    }

    public Span clear() {
        end = start;
        return this;
    }

    public ByteBuf buffer() {
        return buffer;
    }

    public int start() {
        return start;
    }

    public int end() {
        return end;
    }

    @Override
    public int length() {
        return end - start;
    }

    /** The character at an index counted from the span's start. */
    @Override
    public char charAt(int index) {
        return (char) (buffer.getByte(start + Objects.checkIndex(index, length())) & 0xFF);
    }

    @Override
    public Span subSequence(int from, int to) {
        Objects.checkFromToIndex(from, to, length());
        return new Span().wrap(buffer, start + from, start + to);
    }

    /** Drops white space, folding included, from both ends. */
    public Span trim() {
        while (start < end && isSpace(buffer.getByte(start))) {
            start++;
        }
        while (end > start && isSpace(buffer.getByte(end - 1))) {
            end--;
        }
        return this;
    }

    /** The position of the character at or after {@code from}, else {@link #end()}. */
    public int find(char wanted, int from) {
        int at = from < end ? buffer.indexOf(from, end, (byte) wanted) : -1;
        return at < 0 ? end : at;
    }

    /** As {@link #find}, but passes over quoted strings. A quote that is never closed is plain text. */
    public int findUnquoted(char wanted, int from) {
        int at = find(wanted, from);
        int quote = from < at ? buffer.indexOf(from, at, (byte) '"') : -1;
        while (quote >= 0 && at < end) {
            int after = quote > start && buffer.getByte(quote - 1) == '\\' ? quote + 1 : afterQuoted(quote);
            if (after < 0) {
                break;
            }
            if (after > at) {
                at = find(wanted, after);
            }
            quote = after < at ? buffer.indexOf(after, at, (byte) '"') : -1;
        }
        return at;
    }

    /** The position after the quoted string that opens at {@code quote}, or -1 if it is never closed. */
    public int afterQuoted(int quote) {
        for (int at = quote + 1; at < end; at++) {
            byte b = buffer.getByte(at);
            if (b == '"') {
                return at + 1;
            } else if (b == '\\') {
                at++;
            }
        }
        return -1;
    }

    /**
     * Finds {@code ;name} or {@code ;name=value} in any letter case, and views the value, without quotes, in
     * {@code value}. A parameter with no value gives an empty view just after its name.
     */
    public boolean parameter(String name, Span value) {
        for (int at = findUnquoted(';', start), next; at < end; at = next) {
            next = findUnquoted(';', at + 1);
            if (!value.wrap(buffer, at + 1, next).trim().startsWithIgnoreCase(name)) {
                continue;
            }
            value.start += name.length();
            if (value.trim().isEmpty()) {
                return true;
            } else if (buffer.getByte(value.start) == '=') {
                value.start++;
                value.trim().unquote();
                return true;
            }
        }
        value.clear();
        return false;
    }

    private void unquote() {
        if (length() >= 2 && buffer.getByte(start) == '"' && buffer.getByte(end - 1) == '"') {
            start++;
            end--;
        }
    }

    public boolean equalsIgnoreCase(CharSequence text) {
        return length() == text.length() && startsWithIgnoreCase(text);
    }

    public boolean startsWithIgnoreCase(CharSequence prefix) {
        int length = prefix.length();
        if (length > length()) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            int mine = buffer.getByte(start + i) & 0xFF;
            int theirs = prefix.charAt(i);
            if (mine != theirs && lower(mine) != lower(theirs)) {
                return false;
            }
        }
        return true;
    }

    public boolean contentEquals(CharSequence text) {
        if (length() != text.length()) {
            return false;
        }
        for (int i = 0; i < text.length(); i++) {
            if ((buffer.getByte(start + i) & 0xFF) != text.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** The span as a decimal number, or -1 if it is not one or is past 2^32 - 1. */
    public long toUnsignedInt() {
        long number = isEmpty() ? -1 : 0;
        for (int at = start; at < end; at++) {
            int digit = buffer.getByte(at) - '0';
            number = number * 10 + digit;
            if (digit < 0 || digit > 9 || number > 0xFFFF_FFFFL) {
                return -1;
            }
        }
        return number;
    }

    /** A 64-bit hash of the bytes. With a secret seed a sender cannot choose collisions; it is no signature. */
    public long hash(long seed) {
        long hash = mix(seed, length());
        for (int at = start; at < end; at += Long.BYTES) {
            hash = mix(hash + seed, word(buffer, at, end - at));
        }
        return hash;
    }

    /** Folds a value into a hash. */
    public static long mix(long hash, long value) {
        long a = hash ^ value;
        long b = 0x9E37_79B9_7F4A_7C15L;
        return Math.multiplyHigh(a, b) ^ (a * b) ^ Long.rotateLeft(hash, 23);
    }

    /** The first {@code length} bytes at a position, eight at most, as a little-endian number. */
    public static long word(ByteBuf buffer, int at, int length) {
        if (at + Long.BYTES <= buffer.writerIndex()) {
            long word = buffer.getLongLE(at);
            return length >= Long.BYTES ? word : word & ~(-1L << length * 8);
        }
        long word = 0;
        for (int i = Math.min(length, Long.BYTES) - 1; i >= 0; i--) {
            word = word << 8 | (buffer.getByte(at + i) & 0xFF);
        }
        return word;
    }

    public static boolean isSpace(int b) {
        return b <= ' ' && (b == ' ' || b == '\t' || b == '\r' || b == '\n');
    }

    private static int lower(int c) {
        return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
    }

    /** A copy for people to read. */
    public String utf8() {
        return buffer.toString(start, length(), UTF_8);
    }

    /** A copy with one character for each byte, which a {@code SipWriter} writes back unchanged. */
    @Override
    public String toString() {
        return buffer.toString(start, length(), ISO_8859_1);
    }
}
