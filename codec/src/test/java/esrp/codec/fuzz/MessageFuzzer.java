package esrp.codec.fuzz;

import esrp.codec.sip.Address;
import esrp.codec.sip.CallIdReader;
import esrp.codec.sip.Defect;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipRepair;
import esrp.codec.sip.SipUri;
import esrp.codec.sip.SipWriter;
import esrp.codec.sip.UriView;
import esrp.codec.sip.Via;
import esrp.codec.text.Span;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Objects;

/** A datagram: its start line, headers, addresses, Vias and URIs, and an edit of it. */
public final class MessageFuzzer {
    private static final SipMessage MESSAGE = new SipMessage();
    private static final SipMessage EDITED = new SipMessage();
    private static final CallIdReader CALL_IDS = new CallIdReader();

    private MessageFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        SipMessage message = MESSAGE.wrap(Unpooled.wrappedBuffer(input));
        Defect defect = message.defect();
        FuzzCheck.holds(message.bodyLength() >= 0 && message.end() <= input.length, "the body lies in the datagram");
        copy(
                message.callId(),
                message.from().tag(),
                message.to().tag(),
                message.via().branch(),
                message.methodToken());
        readUri(message.requestUri());
        for (int line = 0; line < message.lineCount(); line++) {
            copy(message.name(line, new Span()), message.value(line, new Span()));
        }
        HeaderValues values = new HeaderValues();
        for (Header header : Header.values()) {
            for (values.wrap(message, header); values.next(); ) readValue(values.value());
        }
        FuzzCheck.holds(
                CALL_IDS.read(message.buffer()).contentEquals(message.callId()), "both readers find one Call-ID");
        if (defect == null) forward(message);
        if (message.needsRepair()) repair(message);
    }

    private static void repair(SipMessage message) {
        EDITED.wrap(SipRepair.write(message, new SipWriter().into(Unpooled.buffer())));
        FuzzCheck.holds(
                !EDITED.needsRepair() && EDITED.bodyLength() == message.bodyLength(),
                "one repair is enough, and keeps the body");
    }

    private static void readValue(Span value) {
        Address address = new Address().wrap(value);
        Via via = new Via().wrap(value);
        copy(address.tag(), address.parameters(), via.transport(), via.host(), via.branch(), via.parameter("rport"));
        readUri(address.uri());
    }

    private static void readUri(Span text) {
        UriView view = new UriView().wrap(text);
        copy(view.scheme(), view.user(), view.host(), view.parameters(), view.parameter("lr"));
        SipUri uri = SipUri.parse(text);
        if (uri == null) return;
        FuzzCheck.holds(SipUri.of(uri.asRoute()).identity().equals(uri.identity()), "a Route names the same place");
    }

    private static void forward(SipMessage message) {
        ByteBuf out = Unpooled.buffer();
        new SipWriter()
                .edit(message, out)
                .keepHeaders(message)
                .header("Added", "1")
                .keepBody(message);
        EDITED.wrap(out);
        if (EDITED.defect() == Defect.TOO_LARGE) return;
        FuzzCheck.holds(EDITED.defect() == null && EDITED.findOther("Added", 0) >= 0, "an added header stays a header");
        FuzzCheck.holds(EDITED.bodyLength() == message.bodyLength(), "the body is kept");
    }

    // Copying fails for a span that runs backwards or leaves the buffer.
    private static void copy(Span... spans) {
        for (Span span : spans) Objects.toString(span);
    }
}
