package esrp.codec.sip;

import static esrp.codec.testing.Messages.HEAD;
import static esrp.codec.testing.Messages.crlf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Messages;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;

class SipWriterTest {
    private final ByteBuf out = Unpooled.buffer();
    private final SipWriter writer = new SipWriter();

    @Test
    void anEditLeavesEveryOtherByteAsItCame() {
        String kept = "x-odd :  Straße\n\tfolded\n";
        SipMessage message = Messages.invite("Route: <sip:old>\n" + kept, "\u0000ß\n");

        writer.edit(message, out).dropLine(message, message.first(Header.ROUTE)).keepHeaders(message);
        writer.header("Route", "<sip:new>").keepBody(message);

        assertThat(out.toString(ISO_8859_1))
                .isEqualTo(crlf(HEAD + kept + "Content-Length: 3\nRoute: <sip:new>\n\n") + "\u0000ß\n");
    }

    @Test
    void endsALastHeaderThatCameWithoutItsLineBreak() {
        SipMessage message = Messages.message(crlf(HEAD.strip()));

        writer.edit(message, out).keepHeaders(message).noBody();

        assertThat(out.toString(ISO_8859_1)).isEqualTo(crlf(HEAD + "Content-Length: 0\n\n"));
    }

    @Test
    void textCannotStartAHeader() {
        writer.into(out).header("Subject", "a".repeat(300) + "\r\nVia: x\u010A");

        assertThat(out.toString(ISO_8859_1)).isEqualTo("Subject: " + "a".repeat(300) + "  Via: x?\r\n");
    }

    @Test
    void writesANewMessageFromAnothersHeaders() {
        SipMessage request = Messages.invite("v: SIP/2.0/UDP second", "");

        writer.into(out).text("SIP/2.0 ").number(200).text(" ").hex(0xABCL, 4).endLine();
        writer.copy(request, Header.VIA).body("text/plain", new byte[] {'h', 'i'});

        assertThat(out.toString(ISO_8859_1)).isEqualTo(crlf("""
                SIP/2.0 200 0abc
                Via: SIP/2.0/UDP 192.0.2.1:5062;branch=z9hG4bK1
                v: SIP/2.0/UDP second
                Content-Type: text/plain
                Content-Length: 2

                hi"""));
    }
}
