package esrp.lost.area;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.operation.distance.IndexedFacetDistance;

/** JTS is the oracle. The areas lie at the equator, where a degree is about as long each way. */
class AreaTest {
    private static final GeometryFactory GEOMETRY = new GeometryFactory();
    private static final double ROUNDING = 3e-7;

    private final Random random = new Random(1);

    @Test
    void agreesWithJtsOnRaggedAreasWithHoles() {
        for (int vertices : new int[] {3, 8, 60, 400, 1500, 5000}) {
            Geometry holed = star(179, 0.5, vertices, 0.02).difference(star(179.1, 0.1, 20, 0.5));
            compare(holed, Area.fromBytes(Area.of(holed).toBytes()));
        }
    }

    @Test
    void agreesWithJtsWhenEdgesAreLongAndMany() {
        Geometry spiky = star(-179, 0.9, 3000, 0.99);
        Area area = Area.of(spiky);

        compare(spiky, area);
        assertThat(area.bytes()).isLessThan(40L * 3000);
    }

    @Test
    void agreesWithJtsWhenEdgesLieOnTheLinesOfTheGrid() {
        Geometry blocks = GEOMETRY.toGeometry(new Envelope(0, 1, 0, 1));
        for (int i = 0; i < 25; i++) {
            double x = random.nextInt(32) / 32.0;
            double y = random.nextInt(32) / 32.0;
            blocks = blocks.difference(GEOMETRY.toGeometry(new Envelope(x, x + 1 / 16.0, y, y + 1 / 32.0)));
        }

        compare(blocks, Area.of(blocks));
    }

    @Test
    void partsThatOverlapAddUp() {
        List<Geometry> parts =
                List.of(star(5, 0.5, 50, 0.3), star(5.2, 0.5, 50, 0.3).reverse());
        Area area = Area.of(GEOMETRY.buildGeometry(parts));

        for (int i = 0; i < 2000; i++) {
            Coordinate at = new Coordinate(4.4 + 1.4 * random.nextDouble(), random.nextDouble() - 0.5);
            assertThat(area.holds(at.y, at.x)).isEqualTo(parts.stream().anyMatch(GEOMETRY.createPoint(at)::intersects));
        }
    }

    private void compare(Geometry geometry, Area area) {
        var locator = new IndexedPointInAreaLocator(geometry);
        var border = new IndexedFacetDistance(geometry);
        Coordinate[] vertices = geometry.getCoordinates();
        List<String> wrong = new ArrayList<>();
        for (int i = 0; i < 2000; i++) {
            Coordinate near = vertices[random.nextInt(vertices.length)];
            double spread = Math.pow(10, -7 * random.nextDouble());
            Coordinate at = new Coordinate(
                    near.x + spread * random.nextGaussian(),
                    near.y + (i % 4 == 0 ? 0 : spread * random.nextGaussian()));
            boolean inside = locator.locate(at) != Location.EXTERIOR;
            double gap = border.distance(GEOMETRY.createPoint(at));
            double metres = i % 2 == 0 ? 0 : 2 * gap * 111_195 * random.nextDouble();
            double room = gap - metres / 111_195;
            boolean covered = area.covers(at.y, at.x, metres);
            if (area.holds(at.y, at.x) != inside && (inside || gap > ROUNDING)
                    || covered && !(inside && room > 0)
                    || !covered && inside && room > ROUNDING + 0.01 * gap) {
                wrong.add(at + " within " + metres);
            }
        }
        assertThat(wrong).isEmpty();
    }

    private Geometry star(double lon, double radius, int vertices, double raggedness) {
        CoordinateList ring = new CoordinateList();
        for (int i = 0; i < vertices; i++) {
            double angle = 2 * Math.PI * i / vertices;
            double reach = radius * (1 - raggedness * random.nextDouble());
            ring.add(new Coordinate(lon + reach * Math.cos(angle), reach * Math.sin(angle)));
        }
        ring.closeRing();
        return GEOMETRY.createPolygon(ring.toCoordinateArray());
    }
}
