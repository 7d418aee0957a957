package esrp.proxy.esinet.state;

import esrp.codec.sip.Header;
import esrp.codec.sip.SipMessage;
import esrp.codec.text.Span;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** The value of an Event or Subscription-State header: a token and its parameters, whose names are in lower case. */
public record TokenHeader(String token, Map<String, String> parameters) {

    private static final int MAX_PARAMETERS = 16;

    /** The token is empty if the header is absent. */
    public static TokenHeader of(SipMessage message, Header header) {
        String[] parts = message.value(header, new Span()).toString().split(";", MAX_PARAMETERS + 1);
        Map<String, String> parameters = new LinkedHashMap<>();
        for (int i = 1; i < parts.length; i++) {
            String[] pair = parts[i].split("=", 2);
            parameters.put(
                    pair[0].strip().toLowerCase(Locale.ROOT),
                    pair.length == 1 ? "" : pair[1].strip().replace("\"", ""));
        }
        return new TokenHeader(parts[0].strip(), parameters);
    }

    /** The parameter's value, or an empty string. */
    public String parameter(String name) {
        return parameters.getOrDefault(name, "");
    }

    /** The parameter as a number, or -1. */
    public long number(String name) {
        return Span.of(parameter(name)).toUnsignedInt();
    }
}
