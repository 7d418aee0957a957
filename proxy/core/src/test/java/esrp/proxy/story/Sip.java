package esrp.proxy.story;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;

/**
 * A SIP message as text, one character for each byte. It shares no code with the proxy's parser, and finds a header
 * only by the spelling that it is given.
 */
public record Sip(String text) {
    private static final String CRLF = "\r\n";

    public static Sip of(byte[] bytes) {
        return new Sip(new String(bytes, ISO_8859_1));
    }

    public byte[] bytes() {
        return text.getBytes(ISO_8859_1);
    }

    public String startLine() {
        return text.substring(0, Math.max(0, text.indexOf('\r')));
    }

    /** 0 for a request. */
    public int status() {
        return text.startsWith("SIP/2.0 ") ? Integer.parseInt(text, 8, 11, 10) : 0;
    }

    /** A request's method, or that of the request which a response answers. */
    public String method() {
        if (status() == 0) return text.substring(0, Math.max(0, text.indexOf(' ')));
        String cseq = header("CSeq");
        return cseq.substring(cseq.indexOf(' ') + 1);
    }

    /** The method of a request, or the status of a response. */
    public String label() {
        return status() == 0 ? method() : String.valueOf(status());
    }

    public String requestUri() {
        return startLine().split(" ")[1];
    }

    public String callId() {
        return header("Call-ID");
    }

    /** The top Via's branch. */
    public String branch() {
        return parameter(header("Via"), ";branch=");
    }

    public String toTag() {
        return parameter(header("To"), ";tag=");
    }

    private static String parameter(String value, String start) {
        int at = value.indexOf(start);
        int end = value.indexOf(';', at + 1);
        return at < 0 ? "" : value.substring(at + start.length(), end < 0 ? value.length() : end);
    }

    /** The value of the first such line, or an empty string. */
    public String header(String name) {
        int line = find(name, 0);
        return line < 0 ? "" : value(name, line);
    }

    /** The value of each such line. */
    public List<String> headers(String name) {
        List<String> values = new ArrayList<>();
        for (int line = find(name, 0); line >= 0; line = find(name, line)) values.add(value(name, line));
        return values;
    }

    private String value(String name, int line) {
        return text.substring(line + name.length() + 1, endOf(line)).trim();
    }

    private int endOf(int line) {
        int end = text.indexOf('\r', line);
        return end < 0 ? text.length() : end;
    }

    private int find(String name, int after) {
        for (int line = text.indexOf('\n', after) + 1;
                line > 0 && line < text.length() && text.charAt(line) != '\r';
                line = text.indexOf('\n', line) + 1) {
            if (text.startsWith(name, line) && text.startsWith(":", line + name.length())) return line;
        }
        return -1;
    }

    private int headEnd() {
        return text.indexOf(CRLF + CRLF) + CRLF.length();
    }

    public String body() {
        return text.substring(headEnd() + CRLF.length());
    }

    /** With this line after the others. */
    public Sip plus(String name, String value) {
        int end = headEnd();
        return new Sip(text.substring(0, end) + name + ": " + value + CRLF + text.substring(end));
    }

    /** With this line in place of any of the same name. */
    public Sip with(String name, String value) {
        return without(name).plus(name, value);
    }

    public Sip without(String name) {
        int line = find(name, 0);
        return line < 0
                ? this
                : new Sip(text.substring(0, line) + text.substring(endOf(line) + CRLF.length())).without(name);
    }

    public Sip replace(String old, String replacement) {
        assertThat(text).contains(old);
        return new Sip(text.replace(old, replacement));
    }

    public Sip body(String type, String content) {
        Sip head = with("Content-Type", type).with("Content-Length", String.valueOf(content.length()));
        return new Sip(head.text.substring(0, head.headEnd()) + CRLF + content);
    }

    /** With a location by value, beside any body that it has. */
    public Sip at(double lat, double lon) {
        String part = "--part\r\nContent-Type: ";
        String kept = body().isEmpty() ? "" : part + header("Content-Type") + CRLF + CRLF + body() + CRLF;
        String located =
                part + "application/pidf+xml\r\nContent-ID: <here@caller.test>\r\n\r\n" + Documents.pidf(lat, lon);
        return plus("Geolocation", "<cid:here@caller.test>")
                .body("multipart/mixed;boundary=part", kept + located + "\r\n--part--\r\n");
    }

    public Sip locatedBy(String url) {
        return plus("Geolocation", "<" + url + ">");
    }

    /** The response to this request. {@code tag} is added to a To that has none, unless the status is 100. */
    public Sip response(int status, String tag, String contact) {
        StringBuilder out =
                new StringBuilder(640).append("SIP/2.0 ").append(status).append(" Status\r\n");
        for (int line = text.indexOf('\n') + 1; text.charAt(line) != '\r'; ) {
            int next = text.indexOf('\n', line) + 1;
            if (text.startsWith("To:", line)) {
                out.append(text.substring(line, next - CRLF.length()));
                out.append(status == 100 || tag.isEmpty() || !toTag().isEmpty() ? "" : ";tag=" + tag)
                        .append(CRLF);
            } else if (isEchoed(line) || status > 100 && status < 300 && text.startsWith("Record-Route:", line)) {
                out.append(text.substring(line, next));
            }
            line = next;
        }
        if (status > 100 && status < 300) {
            out.append("Contact: <").append(contact).append(">\r\n");
        }
        return new Sip(out.append("Content-Length: 0\r\n\r\n").toString());
    }

    private boolean isEchoed(int line) {
        return text.startsWith("Via:", line)
                || text.startsWith("From:", line)
                || text.startsWith("Call-ID:", line)
                || text.startsWith("CSeq:", line);
    }

    /** The CANCEL of this INVITE. */
    public Sip cancel() {
        return follower("CANCEL", this);
    }

    /** The ACK of this INVITE's refusal. */
    public Sip ack(Sip refusal) {
        return follower("ACK", refusal);
    }

    private Sip follower(String method, Sip toSource) {
        return new Sip(method + " " + requestUri() + " SIP/2.0\r\nVia: " + header("Via")
                + "\r\nMax-Forwards: 70\r\nFrom: " + header("From")
                + "\r\nTo: " + toSource.header("To") + "\r\nCall-ID: " + callId() + "\r\nCSeq: "
                + header("CSeq").replace("INVITE", method)
                + "\r\nContent-Length: 0\r\n\r\n");
    }

    @Override
    public String toString() {
        return text;
    }
}
