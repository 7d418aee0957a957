package esrp.proxy.admit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.ByteWindow;
import esrp.codec.text.Span;
import esrp.proxy.transaction.Responses;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.HexFormat;

/**
 * One lane's 503s to requests that were not admitted. A flood brings several for each call that is served, so they keep
 * no transaction, leave in bulk, and carry a tag by which their ACKs are known without being parsed.
 */
public final class Shedder {
    private static final int ACK = 'A' << 24 | 'C' << 16 | 'K' << 8 | ' ';
    private static final byte[] NO_BODY = "Content-Length: ".getBytes(US_ASCII);
    private static final byte[] END = "0\r\n\r\n".getBytes(US_ASCII);

    /** Only datagrams of one length leave together, so each is filled up to a multiple of this. */
    private static final int GRAIN = 64;

    private static final byte[] SPACES = " ".repeat(GRAIN).getBytes(US_ASCII);

    private final Responses responses;
    private final Network network;
    private final ByteWindow window = new ByteWindow();
    /** The first half of every tag. */
    private final long mark;

    private final String markedTag;

    public Shedder(LaneContext lane, Responses responses) {
        this.responses = responses;
        this.network = lane.network();
        this.mark = Span.of("refusals").hash(lane.seed()) >>> 32;
        this.markedTag = "tag=" + HexFormat.of().toHexDigits((int) mark);
    }

    /** There is no Retry-After: it would stop all of that sender's calls (RFC 7339 §5.10.2). */
    public void send(long key, SipMessage request, Peer source) {
        SipWriter out = responses.start(request, source, 503, "Service Unavailable", mark << 32 | key >>> 32);
        ByteBuf refusal = out.bytes(NO_BODY).buffer();
        refusal.writeBytes(SPACES, 0, -(refusal.writerIndex() + END.length) & (GRAIN - 1))
                .writeBytes(END);
        network.sendInBulk(refusal, Responses.pathFor(request, source, network));
    }

    /** Whether an unread message is the ACK of a refusal. One that this misses is dropped later, as an unknown ACK. */
    public boolean isAcknowledgedBy(ByteBuf message) {
        if (message.readableBytes() < Integer.BYTES || message.getInt(message.readerIndex()) != ACK) return false;
        window.load(message, message.readerIndex(), message.writerIndex());
        return window.indexOf(markedTag, 0, window.length()) < window.length();
    }
}
