package esrp.proxy.dialog;

import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.codec.sip.UriView;
import esrp.codec.text.Span;
import esrp.proxy.transaction.Hex;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Writes and checks the {@code esrp} parameter of Record-Route. Its value is, in hexadecimal: the caller's packed peer,
 * the queue's packed peer, the queue's identifier, and 64 bits of an HMAC over those, the Call-ID and the caller's tag.
 */
public final class RouteSigner {
    /** What a good signature vouches for. */
    record Signed(Peer caller, Peer psap, int queueId) {}

    private static final int SIGNATURE_DIGITS = 16;
    private static final int MIN_DIGITS = 2 * (7 + 7 + 4) + SIGNATURE_DIGITS;
    private static final int MAX_DIGITS = 2 * (19 + 19 + 4) + SIGNATURE_DIGITS;
    private static final byte[] LINE_END = ">\r\n".getBytes(US_ASCII);

    private final Mac mac;
    private final byte[] digest = new byte[32];
    private final ByteBuf digestView = Unpooled.wrappedBuffer(digest);
    private final ByteBuf input = Unpooled.buffer(256);
    private final UriView uri = new UriView();

    public RouteSigner(byte[] key) {
        try {
            mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has HmacSHA256", e);
        }
    }

    /** A secret for hashing that all nodes with this key agree on, and that does not give the key away. */
    public long deriveSeed() {
        return ByteBuffer.wrap(mac.doFinal("seed".getBytes(US_ASCII))).getLong();
    }

    /** Writes Record-Route, twice if the request changes listeners (RFC 5658), and returns the signature. */
    public long write(SipWriter out, SipMessage request, Peer caller, Peer psap, int queueId) {
        caller.pack(input.clear());
        psap.pack(input);
        int length = input.writeInt(queueId).writerIndex();
        long signature = sign(request.callId(), request.from().tag());
        writeLine(out, psap.local(), length, signature);
        if (!caller.local().uri().equals(psap.local().uri())) {
            writeLine(out, caller.local(), length, signature);
        }
        return signature;
    }

    private void writeLine(SipWriter out, Listener listener, int length, long signature) {
        listener.startRecordRoute(out);
        for (int at = 0; at < length; at += Long.BYTES) {
            int bytes = Math.min(Long.BYTES, length - at);
            out.hex(input.getLong(at) >>> 8 * (Long.BYTES - bytes), 2 * bytes);
        }
        out.hex(signature, SIGNATURE_DIGITS).bytes(LINE_END);
    }

    /** The value of the URI's {@code esrp} parameter, valid until the next call; or null. It is not yet checked. */
    @Nullable
    Span tokenIn(Span routeUri) {
        Span token = uri.wrap(routeUri).parameter("esrp");
        boolean fits = token != null && token.length() >= MIN_DIGITS && token.length() <= MAX_DIGITS;
        return fits ? token : null;
    }

    static long signatureIn(Span token) {
        return Hex.read(token, token.length() - SIGNATURE_DIGITS, SIGNATURE_DIGITS);
    }

    boolean verifies(Span token, Span callId, Span callerTag) {
        input.clear();
        for (int i = 0; i < token.length() - SIGNATURE_DIGITS; i += 2) {
            input.writeByte((int) Hex.read(token, i, 2));
        }
        return sign(callId, callerTag) == signatureIn(token);
    }

    /** Reads the token that has just been verified. Null if this node has no path to one of its addresses. */
    @Nullable
    Signed lastVerified(Network network) {
        Peer caller = Peer.unpack(input.readerIndex(0), network);
        Peer psap = Peer.unpack(input, network);
        return caller == null || psap == null ? null : new Signed(caller, psap, input.readInt());
    }

    // The lengths come last, so that no byte can move from one field to the next.
    private long sign(Span callId, Span callerTag) {
        input.writeBytes(callId.buffer(), callId.start(), callId.length());
        input.writeBytes(callerTag.buffer(), callerTag.start(), callerTag.length());
        input.writeInt(callId.length()).writeInt(callerTag.length());
        mac.update(input.array(), input.arrayOffset(), input.writerIndex());
        try {
            mac.doFinal(digest, 0);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("the digest has 32 bytes", e);
        }
        return digestView.getLong(0);
    }
}
