package esrp.lost.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.ArcBand;
import esrp.codec.location.Circle;
import esrp.codec.location.CivicAddress;
import esrp.codec.location.Ellipse;
import esrp.codec.location.Ellipsoid;
import esrp.codec.location.Location;
import esrp.codec.location.Point;
import esrp.codec.location.Polygon;
import esrp.codec.location.Prism;
import esrp.codec.location.Sphere;
import esrp.codec.testing.ExpectedLocation;
import esrp.codec.testing.Schemas;
import esrp.codec.testing.Shared;
import esrp.lost.protocol.LostReply.Kind;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Validator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The table's path and service_list columns are not compared: routing reads neither. */
class LostCorpusIT {
    private static final Map<String, Kind> KINDS = Map.of(
            "findServiceResponse", Kind.MAPPINGS,
            "getServiceBoundaryResponse", Kind.BOUNDARY,
            "redirect", Kind.REDIRECT,
            "errors", Kind.ERRORS,
            "", Kind.UNREADABLE);

    private static final String NEVER_ASKED = "a list of services, which the client never asks for, is no answer";

    /** Rows that are read otherwise than the table says, and why. */
    private static final Map<String, String> DIFFERENT = Map.of(
            "lvf-LOST-LISTSVC-001.xml", NEVER_ASKED,
            "lvf-LOST-LSBL-CIV-001.xml", NEVER_ASKED,
            "rfc5222-10-listServicesResponse.xml", NEVER_ASKED,
            "rfc5222-11-listServicesByLocationResponse.xml", NEVER_ASKED,
            "tamu-listServices.xml", NEVER_ASKED,
            "tamu-listServicesByLocation.xml", NEVER_ASKED);

    static List<Map<String, String>> rows() {
        return Shared.table("corpus/lost/expected.tsv");
    }

    @ParameterizedTest
    @MethodSource("rows")
    void aReplyIsReadAsTheTableSays(Map<String, String> row) {
        LostReply reply = LostReply.read(Shared.bytes("corpus/lost/" + row.get("file")));
        if (DIFFERENT.containsKey(row.get("file"))) {
            assertThat(reply.kind()).as(DIFFERENT.get(row.get("file"))).isEqualTo(Kind.UNREADABLE);
            return;
        }
        assertThat(reply.kind()).isEqualTo(KINDS.get(row.get("root")));
        assertThat(String.join(" ", reply.notes())).isEqualTo(row.get("errors_or_warnings"));
        assertThat(reply.target()).isEqualTo(row.get("redirect_target"));
        assertThat(reply.offers()).hasSize(Integer.parseInt("0" + row.get("mappings")));
        if (reply.offers().isEmpty()) {
            checkBoundary(row.get("boundary"), reply.boundary(), null);
            return;
        }
        Offer offer = reply.offers().get(0);
        assertThat(row)
                .containsEntry("service", offer.service())
                .containsEntry("uris", String.join(" ", offer.uris()))
                .containsEntry("service_number", offer.serviceNumber())
                .containsEntry("display_name", offer.displayName())
                .containsEntry("expires", offer.expires())
                .containsEntry("source", offer.source())
                .containsEntry("source_id", offer.sourceId());
        assertThat(Expiry.parse(offer.expires())).isNotEqualTo(Expiry.UNKNOWN);
        checkBoundary(row.get("boundary"), offer.boundary(), offer.reference());
    }

    private static void checkBoundary(String expected, Boundary boundary, Offer.Reference reference) {
        String[] words = expected.split("[ =,]");
        switch (words[0]) {
            case "reference" -> assertThat(reference.key()).isEqualTo(words[2]);
            case "civic" ->
                assertThat(boundary.addresses().get(0).fields())
                        .isEqualTo(ExpectedLocation.pairs(expected.substring("civic ".length())));
            case "geodetic-2d" -> {
                List<Point> ring = boundary.area().rings(Integer.MAX_VALUE).get(0);
                // The table counts positions as written; the rings that it notes as open are closed here.
                assertThat(ring.size() - Integer.parseInt(words[3])).isBetween(0, 1);
                assertThat(ring.get(0).lat() - Double.parseDouble(words[5])).isBetween(-1e-7, 1e-7);
                assertThat(ring.get(0).lon() - Double.parseDouble(words[6])).isBetween(-1e-7, 1e-7);
            }
            default -> assertThat(boundary).isEqualTo(Boundary.NONE);
        }
    }

    @Test
    void queriesValidateAgainstBothSchemas(@TempDir Path folder) throws Exception {
        Polygon high = new Polygon(List.of(new Point(1, 1, 5), new Point(1, 2, 5), new Point(2, 1, 5)));
        List<byte[]> queries = new ArrayList<>(List.of(LostQueries.getServiceBoundary("K1")));
        for (Location location : List.of(
                new Point(48.2, 16.4, 170),
                new Circle(48.2, 0.00001, 35),
                new Ellipse(48.2, 16.4, 200, 100, 43),
                new ArcBand(48.2, 16.4, 100, 900, 20, 120),
                new Sphere(48.2, 16.4, 170, 35),
                new Ellipsoid(48.2, 16.4, 170, 200, 100, 10, 43),
                high,
                new Prism(high, 3),
                new CivicAddress(Map.of("HNO", "1", "RD", "Ash & <Elm>", "country", "US", "MP", "12")))) {
            queries.add(LostQueries.findService("urn:service:sos", location, null, null));
            queries.add(LostQueries.findService("urn:service:sos", location, "urn:a:1", "urn:b:1"));
        }
        Validator xsd = Schemas.validator("all-lost.xsd");
        List<String> xmllint = new ArrayList<>(List.of("xmllint", "--noout", "--nonet", "--relaxng"));
        xmllint.add(Shared.path("corpus/xsd/lost1.rng").toString());
        for (byte[] query : queries) {
            xsd.validate(new StreamSource(new ByteArrayInputStream(query)));
            xmllint.add(
                    Files.write(folder.resolve(xmllint.size() + ".xml"), query).toString());
        }
        Process relaxNg = new ProcessBuilder(xmllint).redirectErrorStream(true).start();
        String output = new String(relaxNg.getInputStream().readAllBytes(), UTF_8);
        assertThat(relaxNg.waitFor()).as(output).isZero();
    }
}
