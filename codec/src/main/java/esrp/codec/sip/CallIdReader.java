package esrp.codec.sip;

import esrp.codec.text.Span;
import io.netty.buffer.ByteBuf;

/** Finds a message's Call-ID without copying or indexing the whole of it. It is reused, and belongs to one thread. */
public final class CallIdReader {
    /** Most senders put the Call-ID well within this many bytes. */
    private static final int FIRST_BYTES = 768;

    private final Span first = new Span();
    private final Span value = new Span();
    private final SipMessage whole = new SipMessage();

    /** The same as {@link SipMessage#callId()}, and valid until the next call. */
    public Span read(ByteBuf message) {
        int start = message.readerIndex();
        first.wrap(message, start, Math.min(message.writerIndex(), start + FIRST_BYTES))
                .trim();
        for (int at = first.find('\n', first.start()) + 1, next; at < first.end() && first.at(at) > ' '; at = next) {
            next = first.find('\n', at) + 1;
            int colon = value.wrap(first, at, next - 1).find(':', at);
            boolean isWhole = next < first.end() && first.at(next) > ' ';
            if (!isWhole || colon == value.end() || Span.isSpace(first.at(colon - 1))) {
                break;
            } else if (Header.of(first, at, colon - at) == Header.CALL_ID) {
                return value.wrap(first, colon + 1, next).trim();
            }
        }
        return whole.wrap(message).callId();
    }
}
