package esrp.codec.sip;

import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.text.Span;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/**
 * Writes a message into a buffer, from nothing or as an edit of another. An edit goes through the original once, front
 * to back: {@link #keepTo} writes the slice up to a position, {@link #dropTo} passes over one, and new text goes
 * between. A writer is reused, and belongs to one thread.
 */
public final class SipWriter {
    private static final byte[] HEX = "0123456789abcdef".getBytes(US_ASCII);
    private static final short CRLF = '\r' << 8 | '\n';

    private final byte[] scratch = new byte[256];
    private ByteBuf out = Unpooled.EMPTY_BUFFER;
    private ByteBuf original = Unpooled.EMPTY_BUFFER;
    private int cursor;

    /** Starts a new message. */
    public SipWriter into(ByteBuf buffer) {
        out = buffer;
        return this;
    }

    /** Starts an edit, at the original's first byte. */
    public SipWriter edit(SipMessage message, ByteBuf buffer) {
        original = message.buffer();
        cursor = message.start();
        return into(buffer);
    }

    public ByteBuf buffer() {
        return out;
    }

    public SipWriter keepTo(int position) {
        if (position > cursor) {
            out.writeBytes(original, cursor, position - cursor);
            cursor = position;
        }
        return this;
    }

    public SipWriter dropTo(int position) {
        cursor = Math.max(cursor, position);
        return this;
    }

    /** Keeps all before the line, and leaves the line out. */
    public SipWriter dropLine(SipMessage message, int line) {
        return keepTo(message.lineStart(line)).dropTo(message.lineEnd(line));
    }

    /** Keeps the remaining headers and ends the last one, so that more can follow. */
    public SipWriter keepHeaders(SipMessage message) {
        return keepTo(message.headersEnd()).finishLine();
    }

    /** Ends the headers and writes the original's body, byte for byte. */
    public SipWriter keepBody(SipMessage message) {
        return endLine().dropTo(message.bodyStart()).keepTo(message.end());
    }

    /** Writes every line of one of a message's headers. */
    public SipWriter copy(SipMessage message, Header header) {
        for (int line = message.first(header); line >= 0; line = message.next(line)) copyLine(message, line);
        return this;
    }

    public SipWriter copyLine(SipMessage message, int line) {
        out.writeBytes(message.buffer(), message.lineStart(line), message.lineEnd(line) - message.lineStart(line));
        return finishLine();
    }

    // The last header of a datagram may lack its line break.
    private SipWriter finishLine() {
        return out.getByte(out.writerIndex() - 1) == '\n' ? this : endLine();
    }

    /** Writes bytes as they are. */
    public SipWriter bytes(byte[] bytes) {
        out.writeBytes(bytes);
        return this;
    }

    public SipWriter bytes(Span span) {
        out.writeBytes(span.buffer(), span.start(), span.length());
        return this;
    }

    /** Writes one byte for each character. A line break becomes a space, so that no text can start a header. */
    public SipWriter text(String text) {
        for (int from = 0; from < text.length(); from += scratch.length) {
            int length = Math.min(scratch.length, text.length() - from);
            for (int i = 0; i < length; i++) {
                char c = text.charAt(from + i);
                scratch[i] = (byte) (c == '\r' || c == '\n' ? ' ' : c > 0xFF ? '?' : c);
            }
            out.writeBytes(scratch, 0, length);
        }
        return this;
    }

    /** Writes a number that is not negative. */
    public SipWriter number(long number) {
        int at = scratch.length;
        do {
            scratch[--at] = (byte) ('0' + number % 10);
            number /= 10;
        } while (number > 0);
        out.writeBytes(scratch, at, scratch.length - at);
        return this;
    }

    /** Writes the lowest {@code digits} hexadecimal digits of a number, sixteen at most. */
    public SipWriter hex(long number, int digits) {
        for (int i = digits - 1; i >= 0; i--, number >>>= 4) scratch[i] = HEX[(int) number & 0xF];
        out.writeBytes(scratch, 0, digits);
        return this;
    }

    public SipWriter endLine() {
        out.writeShort(CRLF);
        return this;
    }

    public SipWriter header(String name, String value) {
        return text(name).text(": ").text(value).endLine();
    }

    /** Ends a new message that has no body. */
    public SipWriter noBody() {
        return text("Content-Length: 0").endLine().endLine();
    }

    /** Ends a new message with its body. */
    public SipWriter body(String contentType, byte[] body) {
        header("Content-Type", contentType).text("Content-Length: ").number(body.length);
        return endLine().endLine().bytes(body);
    }
}
