package esrp.proxy.forward;

import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.sip.Header;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import esrp.proxy.locate.Addition;
import io.netty.buffer.ByteBuf;

/** Writes and edits Geolocation and Geolocation-Routing (RFC 6442, RFC 8787). One lane's. */
final class LocationHeaders {
    private static final byte[] ROUTING_ALLOWED = "Geolocation-Routing: yes\r\n".getBytes(US_ASCII);

    private final String element;
    private final Span value = new Span();
    private final Span parameter = new Span();

    LocationHeaders(String element) {
        this.element = element;
    }

    String contentId(Call call) {
        return call.id() + '@' + element;
    }

    void write(SipWriter out, Call call, Addition added) {
        String uri = added.url() != null ? added.url() : "cid:" + contentId(call);
        out.text("Geolocation: <").text(uri).text(">;loc-src=").text(element).endLine();
    }

    void allowRouting(SipWriter out, SipMessage request, boolean addsLocation) {
        if ((addsLocation || request.has(Header.GEOLOCATION)) && !request.has(Header.GEOLOCATION_ROUTING)) {
            out.bytes(ROUTING_ALLOWED);
        }
    }

    /** RFC 8787 §4: a stranger's word on who added a location is not passed on. */
    void dropSources(SipWriter edit, SipMessage request, int line) {
        request.value(line, value);
        ByteBuf buffer = value.buffer();
        if (value.find(';', value.start()) == value.end()) {
            return;
        }
        boolean inUri = false;
        for (int at = value.start(); at < value.end(); at++) {
            byte b = buffer.getByte(at);
            inUri = b == '<' || inUri && b != '>';
            if (b == ';' && !inUri) {
                int end = at + 1;
                while (end < value.end() && ";,<".indexOf(buffer.getByte(end)) < 0) {
                    end++;
                }
                parameter.wrap(value, at + 1, end);
                if (parameter
                        .wrap(value, at + 1, parameter.find('=', at + 1))
                        .trim()
                        .equalsIgnoreCase("loc-src")) {
                    edit.keepTo(at).dropTo(end);
                }
                at = end - 1;
            }
        }
    }
}
