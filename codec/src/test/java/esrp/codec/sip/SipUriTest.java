package esrp.codec.sip;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.text.Span;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SipUriTest {
    @ParameterizedTest
    @CsvSource({
        "sip:sos@County.Example, sos@county.example:5060, sip:sos@County.Example;lr,",
        "SIPS:psap.example;Transport=TCP;lr, @psap.example:5061, SIPS:psap.example;Transport=TCP;lr, tcp",
        "sip:a;b=c@[2001:db8::1]:5070?x=y, a;b=c@2001:db8::1:5070, sip:a;b=c@[2001:db8::1]:5070;lr,"
    })
    void givesThePlaceThatItNamesAndItsFormInARoute(String text, String identity, String route, String transport) {
        SipUri uri = SipUri.of(text);

        assertThat(Arrays.asList(uri.identity(), uri.asRoute(), uri.transport()))
                .containsExactly(identity, route, transport);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "sip:",
                "sip:a@",
                "urn:service:sos",
                "tel:911",
                "sip:a@b:65536",
                "sip:a@b:x",
                "sip:[::1",
                "sip:2001:db8::10",
                "sip:a@b\r\nX: y",
                "sip:a@b>",
                "sip:a@b/c",
                "sip:ß@b"
            })
    void refusesWhatCannotBeWrittenIntoAHeaderAsASipUri(String text) {
        assertThat(SipUri.parse(text)).isNull();
    }

    @ParameterizedTest
    @CsvSource({"tel:911;phone-context=+1, 911", "sip:112@example.com;user=phone, 112", "sip:example.com, ''"})
    void findsTheDialledNumber(String text, String user) {
        assertThat(new UriView().wrap(Span.of(text)).user()).hasToString(user);
    }
}
