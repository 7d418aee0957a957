package esrp.proxy.agent;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipWriter;
import esrp.proxy.wire.Listener;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request of this proxy's own. Via, Max-Forwards, Contact and the lengths are added when it is sent.
 *
 * @param from the whole From value, with its tag
 * @param headers whole lines without their breaks, such as {@code Expires: 0}
 */
public record OwnRequest(
        Method method,
        String requestUri,
        String from,
        String to,
        String callId,
        long cseq,
        List<String> headers,
        @Nullable Content content) {
    /** A body and its type. */
    public record Content(String type, byte[] bytes) {}

    int roughBytes() {
        return 400 + headers.stream().mapToInt(String::length).sum() + (content == null ? 0 : content.bytes.length);
    }

    ByteBuf write(SipWriter out, Listener local, long branch) {
        out.text(method.name()).text(" ").text(requestUri).text(" SIP/2.0").endLine();
        local.writeVia(out, branch);
        out.header("Max-Forwards", "70").header("From", from).header("To", to).header("Call-ID", callId);
        out.header("CSeq", cseq + " " + method).header("Contact", '<' + local.uri() + '>');
        headers.forEach(line -> out.text(line).endLine());
        return (content == null ? out.noBody() : out.body(content.type, content.bytes)).buffer();
    }
}
