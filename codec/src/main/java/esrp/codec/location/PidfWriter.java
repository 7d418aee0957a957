package esrp.codec.location;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.xml.XmlText;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Writes a PIDF-LO document (RFC 4119) that holds one location. */
public final class PidfWriter {
    public static final String MEDIA_TYPE = "application/pidf+xml";

    private static final String DATA = " xmlns=\"urn:ietf:params:xml:ns:EmergencyCallData\"";

    private PidfWriter() {}

    /**
     * The document in UTF-8, with an XML declaration on a line of its own.
     *
     * @param entity the URI of whoever is at the location
     * @param providedBy who says so; its XML is written as it is, and so must declare its own namespaces
     */
    public static byte[] write(
            Location location,
            String entity,
            @Nullable String method,
            @Nullable ProvidedBlock providedBy,
            Instant time) {
        StringBuilder out = new StringBuilder(1024).append("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n");
        out.append("<presence xmlns=\"urn:ietf:params:xml:ns:pidf\"");
        out.append(" xmlns:gp=\"urn:ietf:params:xml:ns:pidf:geopriv10\" entity=\"");
        XmlText.append(out, entity).append("\"><tuple id=\"location\"><status><gp:geopriv><gp:location-info>");
        LocationXml.append(out, location).append("</gp:location-info><gp:usage-rules/>");
        if (method != null) XmlText.append(out.append("<gp:method>"), method).append("</gp:method>");
        if (providedBy != null) appendProvidedBy(out, providedBy);
        out.append("</gp:geopriv></status><timestamp>").append(time.truncatedTo(ChronoUnit.SECONDS));
        return out.append("</timestamp></tuple></presence>").toString().getBytes(UTF_8);
    }

    private static void appendProvidedBy(StringBuilder out, ProvidedBlock block) {
        out.append("<gp:provided-by>");
        String url = block.url();
        if (url != null) {
            XmlText.append(out.append("<EmergencyCallDataReference" + DATA + " purpose=\""), block.purpose());
            XmlText.append(out.append("\" ref=\""), url).append("\"/>");
        } else {
            out.append("<EmergencyCallDataValue" + DATA + ">").append(block.xml());
            out.append("</EmergencyCallDataValue>");
        }
        out.append("</gp:provided-by>");
    }
}
