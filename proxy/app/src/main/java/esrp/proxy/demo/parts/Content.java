package esrp.proxy.demo.parts;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.Location;
import esrp.codec.location.PidfWriter;
import esrp.codec.location.Point;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * What a message carries beyond the headers that its transaction and dialog dictate. Each method returns a new value.
 *
 * <pre>{@code
 * Content.voice().at(new Circle(30.27, -97.74, 35)).header("Accept-Language", "es")
 * }</pre>
 */
public final class Content {
    public static final Content NONE = new Content(List.of(), List.of());

    private static final String BOUNDARY = "part-boundary";
    private static final String SDP = """
            v=0\r
            o=- 1 1 IN IP4 127.0.0.1\r
            s=-\r
            c=IN IP4 127.0.0.1\r
            t=0 0\r
            m=audio 9 RTP/AVP 0\r
            a=rtpmap:0 PCMU/8000\r
            a=inactive\r
            """;

    private record Part(String type, String id, byte[] bytes) {}

    private final List<String> headers;
    private final List<Part> parts;

    private Content(List<String> headers, List<Part> parts) {
        this.headers = headers;
        this.parts = parts;
    }

    /** An audio session on which no media flows. */
    public static Content voice() {
        return NONE.body("application/sdp", SDP);
    }

    public Content header(String name, String value) {
        if ((name + value).chars().anyMatch(c -> c == '\r' || c == '\n')) {
            throw new IllegalArgumentException(name + " must be one line");
        }
        return new Content(plus(headers, name + ": " + value), parts);
    }

    /** Adds a body. With more than one, the message becomes multipart. */
    public Content body(String type, String text) {
        return part(type, "", text.getBytes(UTF_8));
    }

    /** Adds a body part that a {@code cid:} URI can name. */
    public Content part(String type, String contentId, byte[] bytes) {
        return new Content(headers, plus(parts, new Part(type, contentId, bytes.clone())));
    }

    /** Adds a location by value (RFC 6442). */
    public Content at(Location location) {
        String id = nextId("location");
        return locatedBy("cid:" + id)
                .part("application/pidf+xml", id, pidf(location).getBytes(UTF_8));
    }

    /** Adds a location by reference. */
    public Content locatedBy(String uri) {
        return header("Geolocation", "<" + uri + ">");
    }

    /** Adds a vehicle's minimum set of data (RFC 8147), which vouches for this position. */
    public Content crashedAt(Point position) {
        String id = nextId("msd");
        return header("Call-Info", "<cid:" + id + ">;purpose=EmergencyCallData.eCall.MSD")
                .part("application/EmergencyCallData.eCall.MSD", id, MsdWriter.crashAt(position));
    }

    /** Ends a message that has been written as far as {@code head}. */
    byte[] after(CharSequence head) {
        StringBuilder text = new StringBuilder(head);
        headers.forEach(header -> text.append(header).append("\r\n"));
        byte[] body = new byte[0];
        if (parts.size() == 1 && parts.get(0).id.isEmpty()) {
            text.append("Content-Type: ").append(parts.get(0).type).append("\r\n");
            body = parts.get(0).bytes;
        } else if (!parts.isEmpty()) {
            text.append("Content-Type: multipart/mixed;boundary=" + BOUNDARY + "\r\n");
            body = multipart();
        }
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        message.writeBytes((text + "Content-Length: " + body.length + "\r\n\r\n").getBytes(UTF_8));
        message.writeBytes(body);
        return message.toByteArray();
    }

    private byte[] multipart() {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        for (Part part : parts) {
            String id = part.id.isEmpty() ? "" : "Content-ID: <" + part.id + ">\r\n";
            body.writeBytes(
                    ("--" + BOUNDARY + "\r\nContent-Type: " + part.type + "\r\n" + id + "\r\n").getBytes(UTF_8));
            body.writeBytes(part.bytes);
            body.writeBytes("\r\n".getBytes(UTF_8));
        }
        body.writeBytes(("--" + BOUNDARY + "--\r\n").getBytes(UTF_8));
        return body.toByteArray();
    }

    /** A PIDF-LO with no XML declaration, so that it can also stand inside a HELD response. */
    static String pidf(Location location) {
        byte[] document = PidfWriter.write(location, "pres:caller@caller.example", "GPS", null, Instant.now());
        return new String(document, UTF_8).replaceFirst("^<\\?xml.*?\\?>\\s*", "");
    }

    private String nextId(String kind) {
        return kind + "-" + parts.size() + "@caller.example";
    }

    private static <T> List<T> plus(List<T> list, T last) {
        List<T> longer = new ArrayList<>(list);
        longer.add(last);
        return longer;
    }
}
