package esrp.codec.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Messages;
import esrp.codec.text.Span;
import gov.nist.javax.sip.header.Contact;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.message.SIPRequest;
import gov.nist.javax.sip.message.SIPResponse;
import gov.nist.javax.sip.parser.StringMsgParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import javax.sip.address.SipURI;
import org.junit.jupiter.api.Test;

/** Generated messages, read by this codec and by JAIN SIP. */
class SipPropertyTest {
    private final Random random = new Random(3261);
    private final SipMessage message = new SipMessage();

    @Test
    void agreesWithJainSip() throws Exception {
        for (int round = 0; round < 600; round++) {
            String text = generate();
            SIPMessage reference = new StringMsgParser().parseSIPMessage(text.getBytes(ISO_8859_1), true, false, null);

            assertThat(message.wrap(Messages.buffer(text)).defect()).as(text).isNull();
            assertThat(ours()).as(text).isEqualTo(theirs(reference));
            assertThat(new CallIdReader().read(message.buffer()))
                    .hasToString(reference.getCallId().getCallId());
        }
    }

    private List<String> ours() {
        List<Object> facts = new ArrayList<>();
        facts.add(message.isRequest() ? message.requestUri() : message.status());
        Collections.addAll(facts, message.method(), message.cseq(), message.callId(), message.bodyLength());
        Collections.addAll(
                facts,
                message.from().uri(),
                message.from().tag(),
                message.to().uri(),
                message.to().tag());
        for (String value : Messages.values(message, Header.VIA)) {
            Via via = new Via().wrap(Span.of(value));
            Collections.addAll(facts, via.transport(), via.host(), via.port(), via.branch(), via.parameter("received"));
        }
        for (String value : Messages.values(message, Header.CONTACT)) {
            SipUri uri = SipUri.of(new Address().wrap(Span.of(value)).uri().toString());
            Collections.addAll(facts, uri.isSecure(), uri.user(), uri.host(), uri.port(), uri.transport());
        }
        return texts(facts);
    }

    private static List<String> theirs(SIPMessage message) {
        List<Object> facts = new ArrayList<>();
        facts.add(
                message instanceof SIPRequest request
                        ? request.getRequestURI()
                        : ((SIPResponse) message).getStatusCode());
        Collections.addAll(
                facts,
                message.getCSeq().getMethod(),
                message.getCSeq().getSeqNumber(),
                message.getCallId().getCallId(),
                message.getContentLength().getContentLength());
        Collections.addAll(
                facts,
                message.getFrom().getAddress().getURI(),
                message.getFromTag(),
                message.getTo().getAddress().getURI(),
                message.getToTag());
        message.getViaHeaders()
                .forEach(via -> Collections.addAll(
                        facts,
                        via.getTransport(),
                        bare(via.getHost()),
                        Math.max(0, via.getPort()),
                        via.getBranch(),
                        via.getReceived()));
        for (Contact contact : message.getContactHeaders()) {
            SipURI uri = (SipURI) contact.getAddress().getURI();
            Collections.addAll(
                    facts,
                    uri.isSecure(),
                    uri.getUser(),
                    bare(uri.getHost()),
                    Math.max(0, uri.getPort()),
                    uri.getTransportParam());
        }
        return texts(facts);
    }

    private static List<String> texts(List<Object> facts) {
        return facts.stream().map(fact -> Objects.toString(fact, "")).toList();
    }

    private static String bare(String host) {
        return host.replace("[", "").replace("]", "");
    }

    private String generate() {
        String method = pick("INVITE", "BYE", "MESSAGE", "UPDATE");
        String body = pick("", "v=0\r\n", "\r\n\r\nTo: nobody");
        List<String> lines = new ArrayList<>(List.of(
                header("From", "f", address() + tag()),
                header("To", "t", address() + pick("", tag())),
                header("Call-ID", "i", token() + pick("", "@example.com")),
                header("CSeq", "CSeq", random.nextInt(Integer.MAX_VALUE) + pick(" ", "  ") + method),
                header("Content-Length", "l", "" + body.length()),
                header("X-Tolerated", "Vias", "a, \"b; c")));
        for (int i = random.nextInt(3); i >= 0; i--) {
            lines.add(header("Via", "v", via() + pick("", "," + via(), ",\r\n " + via())));
            lines.add(header("Contact", "m", address() + pick("", ";language=\"de,it\"") + pick("", ", " + address())));
        }
        Collections.shuffle(lines, random);
        String start = random.nextBoolean()
                ? method + " " + pick("urn:service:sos", "tel:+12025550100", uri()) + " SIP/2.0"
                : "SIP/2.0 " + random.nextInt(100, 700) + pick(" OK", " Not Here Now");
        return start + "\r\n" + String.join("", lines) + "\r\n" + body;
    }

    private String header(String name, String compact, String value) {
        return pick(name, compact, name.toUpperCase(Locale.ROOT), name.toLowerCase(Locale.ROOT))
                + pick(": ", ":", " : ", ":\r\n ") + value + pick("", " ") + "\r\n";
    }

    private String via() {
        return "SIP/2.0/" + pick("UDP", "TCP", "TLS") + " " + host() + pick("", ";rport")
                + pick("", ";branch=z9hG4bK" + token(), " ; Branch=" + token()) + pick("", ";received=192.0.2.9");
    }

    private String address() {
        if (random.nextInt(5) == 0) return "sip:" + token() + "@example.com";
        return pick("", "Alice ", "\"Ash, Elm; <x>\" ", "\"say \\\"hi\\\"\"") + "<" + uri() + ">";
    }

    private String uri() {
        return pick("sip:", "sips:")
                + pick("", "911@", "+12025550100@")
                + host()
                + pick("", ";transport=tcp", ";tag=inner;lr");
    }

    private String host() {
        return pick("example.com", "192.0.2.1", "[2001:db8::1]") + pick("", ":" + random.nextInt(1, 65536));
    }

    private String tag() {
        return pick(";tag=", ";tagged=no;tag=", " ;TAG=") + token();
    }

    private String token() {
        return Integer.toString(random.nextInt(1 << 30), 36) + pick("", "-x.y_z");
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
