package esrp.lost.held;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.xml.XmlText;

/** Writes HELD location requests. */
final class HeldRequests {
    private static final String START = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            + "<locationRequest xmlns=\"urn:ietf:params:xml:ns:geopriv:held\" responseTime=\"emergencyRouting\">"
            + "<locationType exact=\"false\">";
    private static final String END = "</locationRequest>\n";

    private HeldRequests() {}

    /** RFC 6753 §3.1. */
    static byte[] dereference() {
        return (START + "geodetic civic</locationType>" + END).getBytes(UTF_8);
    }

    /** RFC 6155 §3.5. It asks for a location URI too, which the PSAP can use to follow a moving caller. */
    static byte[] byIdentity(String callerUri) {
        return (START + "geodetic civic locationURI</locationType>"
                        + "<device xmlns=\"urn:ietf:params:xml:ns:geopriv:held:id\"><uri>"
                        + XmlText.escape(callerUri) + "</uri></device>" + END)
                .getBytes(UTF_8);
    }
}
