package esrp.codec.sip;

import static esrp.codec.testing.Messages.HEAD;
import static esrp.codec.testing.Messages.crlf;
import static esrp.codec.testing.Messages.invite;
import static esrp.codec.testing.Messages.message;
import static esrp.codec.testing.Messages.values;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Messages;
import esrp.codec.text.Span;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SipMessageTest {
    @Test
    void readsARequestToAServiceUrn() {
        SipMessage message = invite("", "body");

        assertThat(message.defect()).isNull();
        assertThat(message.method()).isEqualTo(Method.INVITE);
        assertThat(message.requestUri()).hasToString("urn:service:sos");
        assertThat(message.via().branch()).hasToString("z9hG4bK1");
        assertThat(message.from().tag()).hasToString("from");
        assertThat(message.to().tag()).isEmpty();
        assertThat(message.cseq()).isEqualTo(7);
        assertThat(message.bodyLength()).isEqualTo(4);
    }

    @Test
    void readsCompactFoldedAndOddlyCasedHeadersWithBareLineFeeds() {
        SipMessage message = message(
                "\r\nSIP/2.0 180\nV : SIP / 2.0 / TCP\n [2001:db8::1] : 5070 ; BRANCH = b ;rport\n"
                        + "f:sip:a@x;tag=1\nT: \"a <b>;tag=no\" <sip:b@x;tag=no>\n\t;Tag=2\ni:id\ncseq:  9\tinvite\nX-Own: 1\n\n");

        assertThat(message.defect()).isNull();
        assertThat(message.status()).isEqualTo(180);
        assertThat(message.method()).isEqualTo(Method.INVITE);
        assertThat(List.of(
                        message.via().transport(),
                        message.via().host(),
                        message.via().branch(),
                        message.from().uri(),
                        message.to().tag()))
                .map(Span::toString)
                .containsExactly("TCP", "2001:db8::1", "b", "sip:a@x", "2");
        assertThat(message.via().port()).isEqualTo(5070);
        assertThat(message.via().parameter("rport")).isEmpty();
        assertThat(message.via().parameter("received")).isNull();
        assertThat(message.findOther("x-own", 0)).isEqualTo(5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "sos SIP/2.0|sos HTTP/1.1|NOT_SIP",
                "sos SIP/2.0|sos SIP/3.0|VERSION",
                "INVITE urn:service:sos|INVITE a b|REQUEST_URI",
                "INVITE urn:service:sos SIP/2.0|SIP/2.0 700 No|NOT_SIP",
                "Call-ID|Caller-ID|MISSING_HEADER",
                "call@192.0.2.1|''|MISSING_HEADER",
                "7 INVITE|7 BYE|CSEQ",
                "7 INVITE|4294967296 INVITE|CSEQ",
                "192.0.2.1:5062|''|VIA",
                "Via:|To:|REPEATED_HEADER",
                "Via:|l:|CONTENT_LENGTH"
            })
    void namesWhatKeepsAMessageFromBeingHandled(String good, String bad, Defect defect) {
        assertThat(message(crlf(HEAD.replace(good, bad) + "\n")).defect()).isEqualTo(defect);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"no colon here", "Date: never", "Call-ID: call@192.0.2.1", "Via: SIPS/2.0/TLS b.example", ": x"})
    void aHeaderThatIsNotNeededIsNoDefect(String line) {
        assertThat(invite(line, "").defect()).isNull();
    }

    @Test
    void aControlCharacterIsNotTakenForTheHyphenInAName() {
        assertThat(invite("Content\rLength: 99", "").defect()).isNull();
    }

    @Test
    void contentLengthEndsTheBodyAndWithoutItTheDatagramDoes() {
        assertThat(message(crlf(HEAD + "l: 2\n\n") + "abcd").bodyLength()).isEqualTo(2);
        assertThat(message(crlf(HEAD + "\n") + "abcd").bodyLength()).isEqualTo(4);
        assertThat(message(crlf(HEAD + "l: 5\n\n") + "abcd").defect()).isEqualTo(Defect.CONTENT_LENGTH);
        assertThat(message(crlf(HEAD + "l: 2\nl: 4\n\n") + "abcd").defect()).isEqualTo(Defect.CONTENT_LENGTH);
    }

    @Test
    void holdsFiveHundredAndTwelveHeaderLines() {
        assertThat(invite("X: y\n".repeat(506), "").defect()).isNull();
        assertThat(invite("X: y\n".repeat(507), "").defect()).isEqualTo(Defect.TOO_LARGE);
    }

    @Test
    void readsEveryValueOfEveryLineInOrder() {
        SipMessage message = invite("""
                Geolocation: <https://lis.example/a,1>;purpose=heldDeref
                P-Asserted-Identity: <sip:a@example.com>, <tel:+12025550100>
                Geolocation: <cid:loc@example.com>,, <cid:2@x> <cid:3@x>
                Contact: <sip:a@example.com>;language="de,it"
                """, "");

        assertThat(values(message, Header.GEOLOCATION))
                .containsExactly(
                        "<https://lis.example/a,1>;purpose=heldDeref",
                        "<cid:loc@example.com>",
                        "<cid:2@x>",
                        "<cid:3@x>");
        assertThat(values(message, Header.P_ASSERTED_IDENTITY))
                .containsExactly("<sip:a@example.com>", "<tel:+12025550100>");
        assertThat(values(message, Header.CONTACT)).containsExactly("<sip:a@example.com>;language=\"de,it\"");
        assertThat(values(message, Header.ROUTE)).isEmpty();
    }

    @Test
    void aLineOfValuesWithoutCommasIsNotScannedOnceForEach() {
        int[] searched = {0};
        ByteBuf counting = new UnpooledHeapByteBuf(UnpooledByteBufAllocator.DEFAULT, 0, 1 << 20) {
            @Override
            public int indexOf(int from, int to, byte value) {
                int found = super.indexOf(from, to, value);
                searched[0] += (found < 0 ? to : found) - from;
                return found;
            }
        };
        counting.writeCharSequence(crlf(HEAD + "Call-Info: " + "<a>".repeat(2000) + "\n\n"), ISO_8859_1);

        assertThat(values(new SipMessage().wrap(counting), Header.CALL_INFO)).hasSize(2000);
        assertThat(searched[0]).isLessThan(10 * counting.readableBytes());
    }

    @Test
    void aReusedViewKeepsNothingOfTheLastMessage() {
        SipMessage view = invite("Route: <sip:x>", "body");
        view.from().tag();
        view.via();

        view.wrap(Messages.buffer(crlf("BYE sip:x SIP/2.0\nFrom: <sip:y>\n\n")));

        assertThat(view.has(Header.ROUTE)).isFalse();
        assertThat(view.from().tag()).isEmpty();
        assertThat(view.via().host()).isEmpty();
        assertThat(view.cseq()).isEqualTo(-1);
    }
}
