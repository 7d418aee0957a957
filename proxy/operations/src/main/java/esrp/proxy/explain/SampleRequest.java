package esrp.proxy.explain;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.Location;
import esrp.codec.location.PidfWriter;
import esrp.codec.sip.Defect;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.codec.text.TextFiles;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The request that is to be explained, as it would be on the wire. */
public final class SampleRequest {
    private static final int MAX_FILE_BYTES = 4 << 20;
    private static final String UTF8_MARK = "\u00EF\u00BB\u00BF";
    private static final String HEAD = """
            INVITE %1$s SIP/2.0
            Via: SIP/2.0/UDP caller.invalid;branch=z9hG4bKexplain
            Max-Forwards: 70
            From: <sip:caller@caller.invalid>;tag=explain
            To: <%1$s>
            Call-ID: explain@caller.invalid
            CSeq: 1 INVITE
            Contact: <sip:caller@caller.invalid>
            Geolocation: <cid:place@caller.invalid>
            Geolocation-Routing: yes
            Content-Type: multipart/mixed;boundary=explained-part
            """;
    private static final String BODY = """
            --explained-part
            Content-Type: application/sdp

            v=0
            o=- 1 1 IN IP4 127.0.0.1
            s=-
            c=IN IP4 127.0.0.1
            t=0 0
            m=audio 9 RTP/AVP 0

            --explained-part
            Content-Type: application/pidf+xml
            Content-ID: <place@caller.invalid>

            %s
            --explained-part--
            """.replace("\n", "\r\n");

    private SampleRequest() {}

    /** A voice call to this service URN from this place. */
    public static byte[] from(Location place, String service) {
        return join(HEAD.formatted(service), bodyOf(place));
    }

    /** A call that resembles a recorded one. Each serial number gives it identifiers of its own. */
    static byte[] like(
            String method,
            String service,
            String caller,
            @Nullable Location place,
            @Nullable SipUri route,
            long serial) {
        if (!service.matches("(?i)urn:[a-z0-9:._-]+")) throw new IllegalArgumentException("not a service URN");
        String head = HEAD.formatted(service)
                .replace("INVITE", method)
                .replaceAll("(?<=z9hG4bK|Call-ID: )explain", "replay" + serial);
        if (caller.matches("[!-~&&[^<>\"]]+")) {
            head = head.replace("From: <sip:caller@caller.invalid>", "From: <" + caller + ">");
        }
        if (route != null) head += "Route: <" + route.asRoute() + ">\n";
        if (place != null) return join(head, bodyOf(place));
        return join(head.replaceAll("(?m)^(Geolocation|Content-Type).*\n", ""), "");
    }

    private static String bodyOf(Location place) {
        byte[] pidf = PidfWriter.write(place, "pres:caller@caller.invalid", "Manual", null, Instant.now());
        return BODY.formatted(new String(pidf, ISO_8859_1));
    }

    /**
     * Reads a saved request, whatever an editor did to its encoding, line ends and length.
     *
     * @throws IOException with one line, if it is not a request that starts a call
     */
    public static byte[] read(InputStream saved) throws IOException {
        byte[] bytes = saved.readNBytes(MAX_FILE_BYTES + 1);
        if (bytes.length > MAX_FILE_BYTES) throw new IOException("is too large to be one SIP message");
        String text = oneCharacterPerByte(bytes).stripLeading();
        if (text.isEmpty()) throw new IOException("is empty");
        if (text.indexOf('\n') < 0) text = text.replace('\r', '\n');
        String[] halves = text.split("\n[ \t\r]*+\n", 2);
        byte[] request = join(halves[0], halves.length == 2 ? halves[1] : "");
        check(new SipMessage().wrap(Unpooled.wrappedBuffer(request)));
        return request;
    }

    /** Only UTF-16 and UTF-32 are decoded. In any other file the body may be binary, as a vehicle's MSD is. */
    private static String oneCharacterPerByte(byte[] bytes) throws IOException {
        String text = new String(bytes, ISO_8859_1);
        int firstZero = text.indexOf(0);
        if (firstZero >= 0 && firstZero < 4) {
            return new String(TextFiles.decode(bytes).getBytes(UTF_8), ISO_8859_1);
        }
        return text.startsWith(UTF8_MARK) ? text.substring(UTF8_MARK.length()) : text;
    }

    private static byte[] join(String head, String body) {
        StringBuilder message = new StringBuilder();
        for (String line : head.split("\n")) {
            if (!line.matches("(?is)(content-length|l)\\s*:.*")) {
                message.append(line.stripTrailing()).append("\r\n");
            }
        }
        message.append("Content-Length: ").append(body.length()).append("\r\n\r\n");
        return message.append(body).toString().getBytes(ISO_8859_1);
    }

    private static void check(SipMessage message) throws IOException {
        Defect defect = message.defect();
        if (defect == Defect.NOT_SIP) {
            throw new IOException("is not a SIP message; its first line should be like INVITE urn:service:sos SIP/2.0");
        } else if (!message.isRequest()) {
            throw new IOException("is a response; only an INVITE or a MESSAGE starts a call");
        } else if (defect != null) {
            throw new IOException("is malformed; the proxy would answer " + defect.status() + " " + defect.reason());
        } else if (message.method() != Method.INVITE && message.method() != Method.MESSAGE) {
            throw new IOException("is not an INVITE or a MESSAGE, so it starts no call");
        } else if (!message.to().tag().isEmpty()) {
            throw new IOException("has a tag in To, so it belongs to a call in progress and is not routed by location");
        }
    }
}
