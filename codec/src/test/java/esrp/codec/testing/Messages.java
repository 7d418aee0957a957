package esrp.codec.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;

/** SIP messages for the codec's tests. Text stands for bytes, one character each. */
public final class Messages {
    public static final String HEAD = """
            INVITE urn:service:sos SIP/2.0
            Via: SIP/2.0/UDP 192.0.2.1:5062;branch=z9hG4bK1
            From: <sip:a@example.com>;tag=from
            To: <urn:service:sos>
            Call-ID: call@192.0.2.1
            CSeq: 7 INVITE
            """;

    private Messages() {}

    public static String crlf(String lines) {
        return lines.replace("\n", "\r\n");
    }

    /** A buffer whose content does not begin at position 0, as in a stream. */
    public static ByteBuf buffer(String bytes) {
        return Unpooled.wrappedBuffer(("old" + bytes).getBytes(ISO_8859_1)).skipBytes(3);
    }

    public static SipMessage message(String bytes) {
        return new SipMessage().wrap(buffer(bytes));
    }

    /** An INVITE with more header lines, and a body exactly as given. */
    public static SipMessage invite(String headers, String body) {
        String lines = headers.isEmpty() || headers.endsWith("\n") ? headers : headers + "\n";
        return message(crlf(HEAD + lines + "Content-Length: " + body.length() + "\n\n") + body);
    }

    public static List<String> values(SipMessage message, Header header) {
        List<String> values = new ArrayList<>();
        HeaderValues cursor = new HeaderValues().wrap(message, header);
        while (cursor.next()) values.add(cursor.value().toString());
        return values;
    }
}
