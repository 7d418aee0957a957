package esrp.proxy.story;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.lost.http.HttpReply;

/** What callers and servers say. */
public final class Documents {
    public static final String SDP =
            "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\n";

    private static final String LOST = " xmlns='urn:ietf:params:xml:ns:lost1'";
    private static final String HELD = " xmlns='urn:ietf:params:xml:ns:geopriv:held'";

    private Documents() {}

    public static String pidf(double lat, double lon) {
        return "<presence xmlns='urn:ietf:params:xml:ns:pidf' entity='pres:a@caller.test'><tuple id='t'><status>"
                + "<geopriv xmlns='urn:ietf:params:xml:ns:pidf:geopriv10'><location-info>"
                + "<Point xmlns='http://www.opengis.net/gml' srsName='urn:ogc:def:crs:EPSG::4326'><pos>" + lat + " "
                + lon
                + "</pos></Point></location-info><usage-rules/><method>GPS</method></geopriv></status></tuple></presence>";
    }

    public static HttpReply held(double lat, double lon) {
        return ok("application/held+xml", "<locationResponse" + HELD + ">" + pidf(lat, lon) + "</locationResponse>");
    }

    public static HttpReply heldError() {
        return ok("application/held+xml", "<error" + HELD + " code='locationUnknown'/>");
    }

    /** A mapping with no boundary. */
    public static HttpReply mapping(String uri) {
        return mapping(uri, "");
    }

    /** A mapping whose boundary is a box. */
    public static HttpReply mapping(String uri, double south, double west, double north, double east) {
        String ring = south + " " + west + " " + south + " " + east + " " + north + " " + east + " " + north + " "
                + west + " " + south + " " + west;
        return mapping(
                uri,
                "<serviceBoundary profile='geodetic-2d'><Polygon xmlns='http://www.opengis.net/gml'"
                        + " srsName='urn:ogc:def:crs:EPSG::4326'><exterior><LinearRing><posList>" + ring
                        + "</posList></LinearRing></exterior></Polygon></serviceBoundary>");
    }

    private static HttpReply mapping(String uri, String boundary) {
        return ok(
                "application/lost+xml",
                "<findServiceResponse" + LOST + "><mapping expires='NO-EXPIRATION'"
                        + " lastUpdated='2026-01-01T00:00:00Z' source='ecrf.test' sourceId='" + uri.hashCode()
                        + "'><service>urn:service:sos</service>"
                        + boundary + "<uri>" + uri
                        + "</uri></mapping><path><via source='ecrf.test'/></path></findServiceResponse>");
    }

    public static HttpReply lostError(String name) {
        return ok("application/lost+xml", "<errors" + LOST + " source='ecrf.test'><" + name + "/></errors>");
    }

    public static HttpReply ok(String type, String body) {
        return HttpReply.of(200, type, body.getBytes(UTF_8));
    }
}
