package esrp.codec.location;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import esrp.codec.xml.XmlScanner;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShapeTest {
    private static Rings rings(String polygon) {
        XmlScanner xml = new XmlScanner().reset(polygon);
        xml.nextElement();
        return new GmlReader().rings(xml);
    }

    @Test
    void aPolygonsCentreIsThatOfItsAreaNotOfItsVertices() {
        Polygon square =
                new Polygon(List.of(Point.of(0, 0), Point.of(0, 1), Point.of(0, 2), Point.of(2, 2), Point.of(2, 0)));

        assertThat(new double[] {square.lat(), square.lon()}).containsExactly(new double[] {1, 1}, within(1e-12));
    }

    @Test
    void aPolygonOverTheDateLineHasItsCentreThere() {
        Polygon square =
                new Polygon(List.of(Point.of(51, 179), Point.of(51, -178), Point.of(53, -178), Point.of(53, 179)));

        assertThat(square.lon()).isCloseTo(-179.5, within(1e-9));
    }

    @Test
    void aPolygonWithNoAreaHasItsFirstVertexForCentre() {
        assertThat(new Polygon(List.of(Point.of(1, 1), Point.of(2, 2), Point.of(3, 3))).lat())
                .isEqualTo(1);
    }

    @Test
    void anArcBandsCentreLiesInTheBandAndAFullRingsAtItsOrigin() {
        ArcBand east = new ArcBand(0, 10, 11_000, 11_240, 89, 2);

        assertThat(new double[] {east.lat(), east.lon()}).containsExactly(new double[] {0, 10.1}, within(1e-4));
        assertThat(new ArcBand(40, 10, 100, 200, 0, 360).lat()).isCloseTo(40, within(1e-9));
    }

    @Test
    void aBoundaryKeepsItsHolesAndEachRingIsClosed() {
        Rings rings = rings("<Polygon><exterior><LinearRing><posList>0 0 0 9 9 9 0 0</posList></LinearRing></exterior>"
                + "<interior><LinearRing><pos>1 5</pos><pos>1 6</pos><pos>2 6</pos></LinearRing></interior></Polygon>");

        assertThat(rings.exterior()).containsExactly(0, 0, 0, 9, 9, 9, 0, 0);
        assertThat(rings.holes()).containsExactly(new double[] {1, 5, 1, 6, 2, 6, 1, 5});
    }

    @Test
    void aBoundaryWithAnUnreadableHoleIsRefusedRatherThanWidened() {
        assertThat(rings("<Polygon><exterior><posList>0 0 0 9 9 9 0 0</posList></exterior>"
                        + "<interior><posList>1 5 1 x</posList></interior></Polygon>"))
                .isNull();
    }

    @Test
    void aBoundaryOfAHundredThousandVerticesIsReadWhole() {
        String list =
                IntStream.range(0, 100_000).mapToObj(i -> "1." + i + "1 2").collect(Collectors.joining(" "));

        assertThat(rings("<Polygon><exterior><posList>" + list + "</posList></exterior></Polygon>")
                        .exterior()
                        .length)
                .isEqualTo(200_002);
    }
}
