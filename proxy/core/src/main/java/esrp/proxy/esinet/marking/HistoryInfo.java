package esrp.proxy.esinet.marking;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/** Writes an RFC 7044 entry for each queue that a call has tried, with the reason why it was left. */
final class HistoryInfo {
    private static final int MAX_INDEX_LENGTH = 64;
    private static final byte[] START = "History-Info: <".getBytes(US_ASCII);
    private static final byte[] ROOT_END = ">;index=1\r\n".getBytes(US_ASCII);

    private final HeaderValues values = new HeaderValues();
    private final Address address = new Address();

    void write(SipWriter out, Call call, SipMessage request) {
        String parent = lastIndex(request);
        if (parent == null) {
            parent = "1";
            Span uri = request.requestUri();
            boolean fits = uri.find('>', uri.start()) == uri.end();
            (fits ? out.bytes(START).bytes(uri) : out.bytes(START).text(call.service())).bytes(ROOT_END);
        }
        for (int i = 0; i < call.tries().size(); i++) {
            Try tried = call.tries().get(i);
            out.bytes(START).text(tried.queue().toString());
            writeReasons(out, tried);
            out.text(">;index=")
                    .text(parent)
                    .text(".")
                    .number(i + 1)
                    .text(";mp=")
                    .text(parent)
                    .endLine();
        }
    }

    private @Nullable String lastIndex(SipMessage request) {
        String last = null;
        values.wrap(request, Header.HISTORY_INFO);
        while (values.next()) {
            Span index = address.wrap(values.value()).parameter("index");
            if (index != null && isIndex(index)) last = index.toString();
        }
        return last;
    }

    private static boolean isIndex(Span text) {
        return !text.isEmpty()
                && text.length() <= MAX_INDEX_LENGTH
                && text.chars().allMatch(c -> c == '.' || c >= '0' && c <= '9');
    }

    private static void writeReasons(SipWriter out, Try tried) {
        String left = whyLeft(tried);
        Rule rule = tried.rule();
        if (left == null && rule == null) return;
        String separator = tried.queue().toString().indexOf('?') < 0 ? "?" : "&";
        if (left != null) {
            out.text(separator).text("Reason=").text(escape(left));
            separator = "&";
        }
        if (rule != null) {
            // i3 §3.1.8: the text starts with the rule's identifier and a colon.
            String text = rule.id() + ':' + (rule.cause() == null ? "" : rule.cause());
            out.text(separator).text("Reason=").text(escape("emergency;cause=1;text=" + quoted(text)));
        }
    }

    // RFC 7044 §10.2: a time-out is recorded as 408.
    private static @Nullable String whyLeft(Try tried) {
        return switch (tried.result()) {
            case PENDING, ANSWERED, CANCELLED -> null;
            case REFUSED -> "SIP;cause=" + tried.status();
            case SILENT -> "SIP;cause=408;text=\"No response\"";
            case RING_TIMEOUT -> "SIP;cause=408;text=\"No answer\"";
            case UNREACHABLE -> "SIP;cause=503;text=\"Unreachable\"";
        };
    }

    private static String quoted(String text) {
        return '"'
                + text.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace('\r', ' ')
                        .replace('\n', ' ')
                + '"';
    }

    private static String escape(String value) {
        return URLEncoder.encode(value, UTF_8).replace("+", "%20");
    }
}
