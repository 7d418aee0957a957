package esrp.codec.location;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Dom;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class PidfReaderTest {
    private static final String CIVIC =
            "<ca:civicAddress><ca:country>AT</ca:country><ca:A3>Graz</ca:A3></ca:civicAddress>";
    private static final CivicAddress GRAZ = new CivicAddress(Map.of("country", "AT", "A3", "Graz"));

    private final PidfReader reader = new PidfReader();

    private static String point(String position) {
        return "<gml:Point><gml:pos>" + position + "</gml:pos></gml:Point>";
    }

    private static String holder(String element, String method, String locations) {
        return "<%s><gp:geopriv><gp:location-info>%s</gp:location-info><gp:method>%s</gp:method></gp:geopriv></%s>"
                .formatted(element, locations, method, element);
    }

    private static String presence(String... holders) {
        return "<presence>" + String.join("", holders) + "</presence>";
    }

    private Pidf read(String document) {
        return reader.read(document.getBytes(UTF_8));
    }

    private List<Location> locationsOf(String content) {
        return read(presence(holder("tuple", "GPS", content))).locations();
    }

    @Test
    void prefersDeviceThenTupleThenPersonAndWithinEachTheShape() {
        Pidf pidf = read(presence(
                holder("dm:person", "Manual", point("1 1")),
                holder("tuple", "Cell", point("2 2")),
                holder("dm:device", "Wiremap", CIVIC + point("3 3")),
                holder("dm:device", "GPS", point("4 4"))));

        assertThat(pidf.locations())
                .containsExactly(Point.of(3, 3), GRAZ, Point.of(4, 4), Point.of(2, 2), Point.of(1, 1));
        assertThat(pidf.method()).isEqualTo("Wiremap");
        assertThat(pidf.damaged() || pidf.isGuess()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Derived", "default"})
    void ranksAGuessBelowAnyRealLocation(String method) {
        String guess = holder("device", method, point("1 1"));

        assertThat(read(presence(guess)).isGuess()).isTrue();
        Pidf both = read(presence(guess, holder("person", "GPS", CIVIC)));
        assertThat(both.locations()).containsExactly(GRAZ, Point.of(1, 1));
        assertThat(both.isGuess()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"0 0", "-0.0 0.000", "91 10", "10 180.1", "ten 10", "10", "", "NaN NaN", "1 2 x", "48,1 16,3"})
    void passesOverAnUnusablePositionToTheNextLocation(String position) {
        Pidf pidf = read(presence(holder("device", "GPS", point(position)), holder("tuple", "Manual", CIVIC)));

        assertThat(pidf.locations()).containsExactly(GRAZ);
        assertThat(pidf.method()).isEqualTo("Manual");
        assertThat(pidf.damaged()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10.5,-20.25",
                "10.5, -20.25",
                "\n10.5\t-20.25\n",
                "10:30:00N 20:15:00W",
                "10:30 -20:15",
                "10.5n 20.25w"
            })
    void readsOlderAndSloppyPositions(String position) {
        String old = "<gml:location><gml:Point><gml:coordinates>" + position
                + "</gml:coordinates></gml:Point></gml:location>";

        assertThat(locationsOf(old + point(position))).containsExactly(Point.of(10.5, -20.25), Point.of(10.5, -20.25));
    }

    @Test
    void readsGmlUnderThePrefixP9AndIgnoresUsageRulesInTheWrongNamespace() {
        String document = """
                <presence xmlns:p9="http://www.opengis.net/gml"><tuple><status><geopriv>
                <usage-rules><retransmission-allowed xmlns="urn:wrong">yes</retransmission-allowed></usage-rules>
                <location-info><p9:Point><p9:pos>5 6</p9:pos></p9:Point></location-info>
                </geopriv></status></tuple></presence>""";

        assertThat(read(document).locations()).containsExactly(Point.of(5, 6));
    }

    @Test
    void findsNoLocationInAPointWithoutPosOrInAHeldError() {
        assertThat(locationsOf("<gml:Point srsName='urn:ogc:def:crs:EPSG::4979'>1 2 3</gml:Point>"))
                .isEmpty();
        assertThat(read("<error code='locationUnknown'><message>Point 1 2</message></error>")
                        .locations())
                .isEmpty();
    }

    @Test
    void readsTheLocationInAHeldReply() {
        String reply = "<locationResponse><locationUriSet/>" + presence(holder("tuple", "Cell", CIVIC))
                + "</locationResponse>";

        assertThat(read(reply).locations()).containsExactly(GRAZ);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                CIVIC,
                "<Point><pos>47.07 15.43</pos></Point>",
                "<Polygon><posList>1 1 1 2 2 2 1 1</posList></Polygon>"
            })
    void neverTakesPartOfALocationWhereverTheDocumentIsCut(String location) {
        String document = presence(holder("tuple", "GPS", location));
        List<Location> whole = read(document).locations();
        int complete = document.indexOf(location) + location.length();
        assertThat(whole).hasSize(1);

        for (int cut = 0; cut < document.length(); cut++) {
            Pidf pidf = read(document.substring(0, cut));
            assertThat(pidf.damaged()).isTrue();
            if (cut >= complete || !pidf.locations().isEmpty()) {
                assertThat(pidf.locations()).isEqualTo(whole);
            }
        }
    }

    @Test
    void keepsTheCentreOfAShapeWhoseSizeIsUnreadable() {
        assertThat(locationsOf("<Circle><pos>1 2</pos><radius>-5</radius></Circle><Ellipse><pos>3 4</pos></Ellipse>"))
                .containsExactly(Point.of(1, 2), Point.of(3, 4));
    }

    @Test
    void convertsFeetAndRadians() {
        String ellipse = "<Ellipse><pos>1 2</pos><semiMajorAxis uom='urn:ogc:def:uom:EPSG::9002'>1000</semiMajorAxis>"
                + "<semiMinorAxis>5</semiMinorAxis>"
                + "<orientation uom='urn:ogc:def:uom:EPSG::9101'>" + Math.PI / 2 + "</orientation></Ellipse>";

        assertThat(locationsOf(ellipse)).containsExactly(new Ellipse(1, 2, 304.8, 5, 90));
    }

    @Test
    void readsHeightsUnderATwoDimensionalReferenceSystem() {
        String flat = " srsName='urn:ogc:def:crs:EPSG::4326'>";

        assertThat(locationsOf("<Circle" + flat + "<pos>1 2 300</pos><radius>9</radius></Circle>" + "<Polygon" + flat
                        + "<posList>1 1 7 1 2 7 2 2 7 1 1 7</posList></Polygon>"))
                .containsExactly(
                        new Circle(1, 2, 9),
                        new Polygon(List.of(new Point(1, 1, 7), new Point(1, 2, 7), new Point(2, 2, 7))));
    }

    @Test
    void takesNoOffsetOfARelativeLocationForAPosition() {
        assertThat(locationsOf(CIVIC + "<rel:relative-location><rel:offset>" + point("10 20")
                        + "</rel:offset></rel:relative-location>"))
                .containsExactly(GRAZ);
    }

    @Test
    void writesAnOldCivicAddressInTheStandardFormAndOrder() {
        Location address = locationsOf("""
                <cl:civicAddress xmlns:cl="urn:ietf:params:xml:ns:pidf:geopriv10:civicLoc" xmlns:x="urn:x">
                <x:RD>other</x:RD><cl:HNO> 1 </cl:HNO><cl:A6>Lange
                  Straße</cl:A6><cl:FLR/><cl:country>de</cl:country></cl:civicAddress>""").get(0);

        assertThat(LocationXml.write(address))
                .isEqualTo(
                        "<civicAddress xmlns=\"urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr\"><country>DE</country>"
                                + "<A6>Lange Straße</A6><HNO>1</HNO><RD xmlns=\"urn:x\">other</RD></civicAddress>");
    }

    @Test
    void readsNoMoreLocationsThanItsLimit() {
        assertThat(locationsOf(point("1 1").repeat(500))).hasSize(PidfReader.MAX_ITEMS);
    }

    @Test
    void readsBackWhatIsWrittenAndSeesTheNumbersThatTheJdkSees() {
        Random random = new Random(5491);
        for (int round = 0; round < 500; round++) {
            Location location = RandomLocations.next(random);
            ProvidedBlock provider = new ProvidedBlock("EmergencyCallData.Comment", "https://example.com/?a&b", null);
            byte[] document = PidfWriter.write(location, "sip:\"<&>@example.com", "Default", provider, Instant.EPOCH);

            assertThat(reader.read(document))
                    .isEqualTo(new Pidf(List.of(location), "Default", false, List.of(provider)));
            Element root = Dom.parse(document);
            if (location instanceof Shape shape) {
                String[] position = root.getElementsByTagNameNS("http://www.opengis.net/gml", "pos")
                        .item(0)
                        .getTextContent()
                        .split(" ");
                assertThat(Point.of(Double.parseDouble(position[0]), Double.parseDouble(position[1])))
                        .isEqualTo(anchor(shape));
            }
        }
    }

    private static Point anchor(Shape shape) {
        if (shape instanceof Prism prism) return anchor(prism.base());
        if (shape instanceof Polygon polygon) return anchor(polygon.vertices().get(0));
        if (shape instanceof ArcBand band) return Point.of(band.originLat(), band.originLon());
        return Point.of(shape.lat(), shape.lon());
    }
}
