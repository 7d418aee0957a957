package esrp.proxy.demo.parts;

import static java.util.Objects.requireNonNullElse;

import esrp.codec.xml.XmlScanner;
import java.util.HashMap;
import java.util.Map;

/** What the ECRF needs of a request. Whatever is absent is an empty string. */
final class LostRequest {
    final String kind;
    final String boundaryKey;
    final boolean wantsBoundaryByValue;
    final Map<String, String> address = new HashMap<>();
    String service = "";
    String locationId = "";
    /** The numbers of the shape's first position. */
    String position = "";

    boolean civic;

    LostRequest(XmlScanner xml) {
        kind = xml.nextElement() ? xml.name() : "";
        boundaryKey = requireNonNullElse(xml.attribute("key"), "");
        wantsBoundaryByValue = "value".equals(xml.attribute("serviceBoundary"));
        while (xml.nextChild(1)) {
            if (xml.is("service")) {
                service = text(xml);
            } else if (xml.is("location") && locationId.isEmpty()) {
                readLocation(xml);
            }
        }
    }

    private void readLocation(XmlScanner xml) {
        locationId = requireNonNullElse(xml.attribute("id"), "");
        civic = "civic".equals(xml.attribute("profile"));
        while (xml.nextInside(2)) {
            if (civic && xml.depth() == 4) {
                address.put(xml.name(), text(xml));
            } else if (position.isEmpty() && (xml.is("pos") || xml.is("posList"))) {
                position = text(xml);
            }
        }
    }

    private static String text(XmlScanner xml) {
        return requireNonNullElse(xml.text(), "");
    }
}
