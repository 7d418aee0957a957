package esrp.proxy.demo.parts;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.text.Span;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;

/** A SIP message that has arrived. It is a copy, so any thread may keep it. */
public final class Message {
    private record Line(String name, String value) {}

    private final long arrivedNanos = System.nanoTime();
    private final List<Line> lines = new ArrayList<>();
    private final byte[] bytes;
    private final byte[] body;
    private final int status;
    private final String requestUri;
    final String branch;
    final String contact;
    final String toTag;
    final long cseq;
    final List<String> recordRoutes = new ArrayList<>();
    final boolean readable;

    Message(byte[] bytes) {
        this.bytes = bytes;
        SipMessage view = new SipMessage().wrap(Unpooled.wrappedBuffer(bytes));
        Span span = new Span();
        for (int line = 0; line < view.lineCount(); line++) {
            Header known = view.header(line);
            String name = known == Header.OTHER ? view.name(line, span).toString() : known.text();
            lines.add(new Line(name, view.value(line, span).toString()));
        }
        for (HeaderValues values = new HeaderValues().wrap(view, Header.RECORD_ROUTE); values.next(); ) {
            recordRoutes.add(values.value().toString());
        }
        readable = view.defect() == null;
        status = view.status();
        requestUri = view.isRequest() ? view.requestUri().toString() : "";
        branch = view.via().branch().toString();
        toTag = view.to().tag().toString();
        cseq = view.cseq();
        contact = new Address().wrap(view.value(Header.CONTACT, span)).uri().toString();
        body = ByteBufUtil.getBytes(view.buffer(), view.bodyStart(), view.bodyLength());
    }

    /** A request's method; for a response, that of its request. */
    public String method() {
        String value = header("CSeq");
        return value.substring(value.lastIndexOf(' ') + 1);
    }

    /** A response's status code; 0 for a request. */
    public int status() {
        return status;
    }

    public boolean isSuccess() {
        return status / 100 == 2;
    }

    public String requestUri() {
        return requestUri;
    }

    public String startLine() {
        return toString().lines().findFirst().orElse("");
    }

    public String callId() {
        return header("Call-ID");
    }

    /** The value of a header's first line, or an empty string. */
    public String header(String name) {
        return headers(name).stream().findFirst().orElse("");
    }

    /** The value of each line of a header, in order. */
    public List<String> headers(String name) {
        return lines.stream()
                .filter(line -> line.name.equalsIgnoreCase(name))
                .map(Line::value)
                .toList();
    }

    public byte[] body() {
        return body.clone();
    }

    public String bodyText() {
        return new String(body, UTF_8);
    }

    /** When it arrived, by {@link System#nanoTime()}. */
    public long arrivedNanos() {
        return arrivedNanos;
    }

    @Override
    public String toString() {
        return new String(bytes, UTF_8);
    }
}
