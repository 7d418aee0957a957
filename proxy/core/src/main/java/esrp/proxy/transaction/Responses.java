package esrp.proxy.transaction;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.codec.sip.Via;
import esrp.codec.text.Span;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;

/** Writes and addresses responses (RFC 3261 §8.2.6 and §18.2, RFC 3581). */
public final class Responses {
    /** Answers the {@code oc} parameter in a request's top Via (RFC 7339 §5.2). */
    public interface ViaFeedback {
        String rewrite(String viaLine, Peer source);
    }

    private static final byte[] TRYING = "SIP/2.0 100 Trying\r\n".getBytes(US_ASCII);

    private final LaneContext lane;
    private final ViaFeedback feedback;
    private final HeaderValues vias = new HeaderValues();
    private final Span to = new Span();

    Responses(LaneContext lane, ViaFeedback feedback) {
        this.lane = lane;
        this.feedback = feedback;
    }

    /** Where responses go. A sender whose Via names another host is behind NAT, and is answered at its source port. */
    public static Peer pathFor(SipMessage request, Peer source, Network network) {
        Via via = request.via();
        if (source.transport().isStream() || sentByPort(via, source) == source.port() || isBehindNat(via, source)) {
            return source;
        }
        return via.parameter("rport") != null ? source : atPort(source, sentByPort(via, source), network);
    }

    public static boolean isBehindNat(Via via, Peer source) {
        return !source.hasHost(via.host());
    }

    public static int sentByPort(Via via, Peer source) {
        return via.port() != 0 ? via.port() : source.transport().defaultPort();
    }

    /** The same host and transport at another port. */
    public static Peer atPort(Peer peer, int port, Network network) {
        Peer moved = network.peer(
                peer.transport(), new InetSocketAddress(peer.address().getAddress(), port));
        return moved != null ? moved : peer;
    }

    /** Carries an edit of a request past its top Via, adding {@code received} and filling in {@code rport}. */
    public static void stampVia(SipWriter edit, SipMessage request, Peer source) {
        Via via = request.via();
        if (via.host().isEmpty()) {
            return;
        }
        Span rport = via.parameter("rport");
        if (rport != null && rport.isEmpty() && rport.at(rport.start() - 1) != '=') {
            edit.keepTo(rport.end()).text("=").number(source.port());
        }
        if ((rport != null || isBehindNat(via, source)) && via.parameter("received") == null) {
            edit.keepTo(via.value().end()).text(";received=").text(source.host());
        }
    }

    /** Starts a response. The caller adds its own headers and ends the message. */
    public SipWriter start(SipMessage request, Peer source, int status, String reason) {
        return start(request, source, status, reason, status == 100 ? 0 : tagFor(request));
    }

    /** The same, with this To tag if one is needed. */
    public SipWriter start(SipMessage request, Peer source, int status, String reason, long tag) {
        SipWriter out = lane.compose();
        if (status == 100) {
            out.bytes(TRYING).copy(request, Header.TIMESTAMP);
        } else {
            out.text("SIP/2.0 ").number(status).text(" ").text(reason).endLine();
        }
        int top = request.first(Header.VIA);
        if (top >= 0) {
            int lineStart = out.buffer().writerIndex();
            stampVia(out.edit(request, out.buffer()).dropTo(request.lineStart(top)), request, source);
            if (request.via().parameter("oc") != null) {
                ByteBuf written = out.keepTo(request.via().value().end()).buffer();
                String line = written.toString(lineStart, written.writerIndex() - lineStart, ISO_8859_1);
                written.writerIndex(lineStart);
                out.text(feedback.rewrite(line, source));
            }
            out.keepTo(request.value(top, to).end()).endLine();
            for (int line = request.next(top); line >= 0; line = request.next(line)) {
                out.copyLine(request, line);
            }
        }
        out.copy(request, Header.FROM);
        if (status == 100 || !request.has(Header.TO) || !request.to().tag().isEmpty()) {
            out.copy(request, Header.TO);
        } else {
            out.text("To: ")
                    .bytes(request.value(Header.TO, to))
                    .text(";tag=")
                    .hex(tag, 16)
                    .endLine();
        }
        return out.copy(request, Header.CALL_ID).copy(request, Header.CSEQ);
    }

    /** The To tag, as sixteen hexadecimal digits, of this proxy's own responses to the request (RFC 3261 §8.2.7). */
    public long tagFor(SipMessage request) {
        // Half of each hash is thrown away, so that a tag does not give away the seed.
        long high = request.from().tag().hash(request.callId().hash(~lane.seed()));
        return high << 32 | request.callId().hash(high) >>> 32;
    }

    /** Answers without keeping any state. */
    public void send(SipMessage request, Peer source, int status, String reason) {
        send(start(request, source, status, reason), request, source);
    }

    /** Ends a response from {@link #start}, and sends it without keeping any state. */
    public void send(SipWriter response, SipMessage request, Peer source) {
        lane.network().send(response.noBody().buffer(), pathFor(request, source, lane.network()), Network.NO_TICKET);
    }

    /** A copy of a response without this proxy's Via (RFC 3261 §16.7). The caller owns it. */
    public ByteBuf withoutTopVia(SipMessage response) {
        SipWriter out = lane.edit(response);
        if (vias.wrap(response, Header.VIA).next()) {
            if (vias.nextOnLine() < 0) {
                out.dropLine(response, vias.line());
            } else {
                out.keepTo(vias.value().start()).dropTo(vias.nextOnLine());
            }
        }
        return finish(out, response);
    }

    /** Writes the rest of an edited message unchanged, but for the Content-Length that a stream needs. */
    public static ByteBuf finish(SipWriter edit, SipMessage message) {
        edit.keepHeaders(message);
        if (!message.has(Header.CONTENT_LENGTH)) {
            edit.text("Content-Length: ").number(message.bodyLength()).endLine();
        }
        return edit.keepBody(message).buffer();
    }
}
