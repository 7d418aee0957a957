package esrp.proxy.dataservice;

import esrp.codec.location.Location;
import esrp.codec.location.PidfReader;
import esrp.codec.location.PidfWriter;
import esrp.codec.location.Shape;
import esrp.codec.xml.XmlScanner;
import esrp.proxy.http.Request;
import esrp.proxy.http.Response;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Answers a request to a location's address, by RFC 6753 §3. */
final class Dereference {
    private static final String MEDIA_TYPE = "application/held+xml;charset=utf-8";
    private static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n";
    private static final String NAMESPACE = " xmlns=\"urn:ietf:params:xml:ns:geopriv:held\"";

    private Dereference() {}

    /** §3.2: a HELD response, unless the client asks for the presence document itself. */
    static Response get(Request request, byte[] pidf) {
        boolean bare = request.headers().getAll("Accept").stream()
                .anyMatch(accept -> accept.toLowerCase(Locale.ROOT).contains(PidfWriter.MEDIA_TYPE));
        return bare ? presence(pidf) : locationResponse(pidf);
    }

    static Response post(Request request, byte[] pidf) {
        XmlScanner xml = new XmlScanner().reset(request.body());
        if (!xml.nextElement()) return error("xmlError", "The request is not XML");
        if (!xml.is("locationRequest")) return error("unsupportedMessage", "Only locationRequest is served");
        if (xml.find("locationType") && demandsOtherTypes(xml, pidf)) {
            return error("cannotProvideLiType", "The location is not known in that form");
        }
        return locationResponse(pidf);
    }

    /** RFC 5985 §6.2.1: only an exact request binds the server. */
    private static boolean demandsOtherTypes(XmlScanner locationType, byte[] pidf) {
        String exact = locationType.attribute("exact");
        String wanted = locationType.text();
        if (wanted == null || wanted.isBlank() || !("true".equals(exact) || "1".equals(exact))) return false;
        Set<String> known = new HashSet<>(Set.of("any"));
        for (Location location : new PidfReader().read(pidf).locations()) {
            known.add(location instanceof Shape ? "geodetic" : "civic");
        }
        return !known.containsAll(List.of(wanted.strip().split("\\s+")));
    }

    private static Response locationResponse(byte[] pidf) {
        XmlScanner xml = new XmlScanner().reset(pidf);
        String presence = xml.find("presence") ? xml.source() : null;
        // A LIS's damaged document cannot be wrapped, but a PSAP may still read a place out of it.
        if (presence == null) return presence(pidf);
        return held("<locationResponse" + NAMESPACE + ">" + presence + "</locationResponse>");
    }

    private static Response presence(byte[] pidf) {
        return Response.of(200, PidfWriter.MEDIA_TYPE, pidf);
    }

    private static Response error(String code, String message) {
        return held("<error" + NAMESPACE + " code=\"" + code + "\"><message xml:lang=\"en\">" + message
                + "</message></error>");
    }

    /** RFC 5985 §8: errors too travel in a 200. */
    private static Response held(String element) {
        return Response.of(200, MEDIA_TYPE, DECLARATION + element);
    }
}
