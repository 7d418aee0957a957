package esrp.codec.sip;

import esrp.codec.text.Span;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** Cuts one stream into SIP messages (RFC 3261 §18.3), the same wherever its reads end, and in linear time. */
public final class SipFramer {
    /** What lies at the reader index. */
    public enum Frame {
        /** More bytes are needed. */
        INCOMPLETE,
        /** A whole message of {@link SipFramer#length()} bytes. */
        MESSAGE,
        /** A keep-alive (RFC 5626 §3.5.1), already consumed, to be answered with one CRLF. */
        PING,
        /** A message past the limits. {@link SipFramer#length()} covers its head, or as much of that as has come. */
        TOO_LARGE,
        /** A head of {@link SipFramer#length()} bytes whose body cannot be found. The stream is lost. */
        BAD_LENGTH
    }

    private final int maxBytes;
    private final SipMessage head;
    private int scanned;
    private int lineStart;
    private int lines;
    private int expected;
    private int blankLines;
    private int length;

    /** {@code scratch} is used only during {@link #next}, so one thread's framers can share it. */
    public SipFramer(int maxBytes, SipMessage scratch) {
        this.maxBytes = maxBytes;
        this.head = scratch;
    }

    /**
     * Looks at the stream's unread bytes. It consumes only the line breaks between messages: after {@code MESSAGE}, the
     * caller reads or skips {@link #length()} bytes.
     */
    public Frame next(ByteBuf stream) {
        if (scanned == 0 && skipsPing(stream)) {
            return Frame.PING;
        }
        if (expected == 0) {
            Frame problem = readHead(stream);
            if (problem != null) {
                return problem;
            }
        }
        if (stream.readableBytes() < expected) {
            return Frame.INCOMPLETE;
        }
        length = expected;
        scanned = 0;
        lineStart = 0;
        lines = 0;
        expected = 0;
        return Frame.MESSAGE;
    }

    public int length() {
        return length;
    }

    private boolean skipsPing(ByteBuf stream) {
        while (stream.isReadable() && Span.isSpace(stream.getByte(stream.readerIndex()))) {
            if (stream.readByte() == '\n' && ++blankLines == 2) {
                blankLines = 0;
                return true;
            }
        }
        if (stream.isReadable()) {
            blankLines = 0;
        }
        return false;
    }

    private @Nullable Frame readHead(ByteBuf stream) {
        int start = stream.readerIndex();
        while (scanned < stream.readableBytes() && scanned <= maxBytes) {
            int feed = stream.indexOf(start + scanned, stream.writerIndex(), (byte) '\n');
            if (feed < 0) {
                scanned = stream.readableBytes();
                break;
            }
            scanned = feed + 1 - start;
            length = scanned;
            byte opening = stream.getByte(start + lineStart);
            if (opening == '\n' || opening == '\r' && scanned - lineStart == 2) {
                return readLength(stream);
            } else if (opening != ' ' && opening != '\t' && lines++ > SipMessage.MAX_HEADER_LINES) {
                return Frame.TOO_LARGE;
            }
            lineStart = scanned;
        }
        length = lineStart;
        return scanned > maxBytes ? Frame.TOO_LARGE : Frame.INCOMPLETE;
    }

    private @Nullable Frame readLength(ByteBuf stream) {
        head.wrap(stream, stream.readerIndex(), stream.readerIndex() + scanned);
        long body = head.has(Header.CONTENT_LENGTH) ? head.contentLength() : 0;
        if (body < 0 && scanned <= maxBytes) {
            return Frame.BAD_LENGTH;
        } else if (scanned + Math.max(0, body) > maxBytes) {
            return Frame.TOO_LARGE;
        }
        expected = scanned + (int) body;
        return null;
    }
}
