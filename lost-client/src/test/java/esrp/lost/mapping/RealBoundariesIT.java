package esrp.lost.mapping;

import static esrp.lost.mapping.World.A;
import static esrp.lost.mapping.World.SOS;
import static esrp.lost.mapping.World.psap;
import static esrp.lost.testing.Replies.found;
import static esrp.lost.testing.Replies.geodetic;
import static esrp.lost.testing.Replies.mapping;
import static esrp.lost.testing.Replies.ring;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import esrp.codec.location.Circle;
import esrp.codec.location.Point;
import esrp.codec.location.Shape;
import esrp.codec.testing.Shared;
import esrp.lost.mapping.Oracle.ModelArea;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.prep.PreparedGeometry;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;

/** The cache against an ECRF that answers from real boundaries with JTS, at borders, in holes and far inside. */
class RealBoundariesIT {
    private static final GeometryFactory GEOMETRY = new GeometryFactory();
    private static final int TRIALS = 15_000;
    private static final double METRES_PER_DEGREE = 111_195;

    /** Vienna as a whole, which overlaps its districts. */
    private static final String OVERLAPPING = "900";

    private final Random random = new Random(2);
    private final World world = new World();
    private final List<ModelArea> districts = new ArrayList<>();
    private final List<Coordinate[]> shells = new ArrayList<>();
    private final List<Coordinate[]> holes = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"austria-districts-2021", "us-texas-counties", "us-virginia-counties"})
    void theCacheNeverGivesAnAnswerOtherThanTheEcrfs(String file) throws IOException {
        read(file);
        LostClient client = world.client(A);
        Set<ModelArea> learnt = new HashSet<>();
        int inOneArea = 0;
        int hits = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            Shape place = place();
            Geometry outline = outline(place);
            List<ModelArea> answer = districts.stream()
                    .filter(each -> each.shape().intersects(outline))
                    .toList();
            Mapping hit = client.fresh(SOS, place);
            if (hit != null) {
                hits++;
                assertThat(answer).as("%s", place).extracting(ModelArea::name).containsExactly(psap(hit));
                assertThat(answer.get(0).shape().covers(outline))
                        .as("%s", place)
                        .isTrue();
            } else if (learnt.addAll(answer)) {
                world.serve(
                        A,
                        found(answer.stream()
                                .map(each -> mapping(each.name(), each.boundary()))
                                .toArray(String[]::new)));
                assertThat(world.map(client, place).source()).isEqualTo(MappingSource.ECRF);
            }
            inOneArea += answer.size() == 1 && answer.get(0).shape().covers(outline) ? 1 : 0;
        }
        System.out.printf("%s: %d hits of %d places wholly in one area, of %d%n", file, hits, inOneArea, TRIALS);
        assertThat(hits).isGreaterThan(TRIALS / 2).isGreaterThan(inOneArea * 9 / 10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"austria-districts-2021", "us-texas-counties", "us-virginia-counties"})
    void theOracleHoldsOnRealShapes(String file) throws IOException {
        read(file);
        for (int seed = 0; seed < 2; seed++) {
            new Oracle(districts, seed).checkTruthful(2000);
            new Oracle(districts, seed).checkUntruthful(2000, seed % 2 == 0 ? 1 : 0.3);
        }
    }

    /** From ten centimetres to ten kilometres from a point on a border. */
    private Shape place() {
        List<Coordinate[]> rings = holes.isEmpty() || random.nextInt(4) > 0 ? shells : holes;
        Coordinate[] ring = rings.get(random.nextInt(rings.size()));
        int edge = random.nextInt(ring.length - 1);
        double along = random.nextBoolean() ? 0 : random.nextDouble();
        double metres = Math.pow(10, random.nextDouble(-1, 4));
        double spread = metres / METRES_PER_DEGREE;
        double lat = ring[edge].y + along * (ring[edge + 1].y - ring[edge].y) + spread * random.nextGaussian();
        double lon = ring[edge].x + along * (ring[edge + 1].x - ring[edge].x) + spread * random.nextGaussian();
        return random.nextBoolean() ? Point.of(lat, lon) : new Circle(lat, lon, metres * random.nextDouble());
    }

    private static Geometry outline(Shape place) {
        if (!(place instanceof Circle circle)) return GEOMETRY.createPoint(new Coordinate(place.lon(), place.lat()));
        Coordinate[] ring = new Coordinate[33];
        for (int i = 0; i < ring.length; i++) {
            double north = circle.radius() / METRES_PER_DEGREE * Math.sin(Math.PI * (i % 32) / 16);
            double east = circle.radius() / METRES_PER_DEGREE * Math.cos(Math.PI * (i % 32) / 16);
            double lat = circle.lat() + north;
            ring[i] = new Coordinate(circle.lon() + east / Math.cos(Math.toRadians(lat)), lat);
        }
        return GEOMETRY.createPolygon(ring);
    }

    private void read(String file) throws IOException {
        JsonNode all = new ObjectMapper().readTree(Shared.bytes("corpus/boundaries/" + file + ".geojson"));
        for (JsonNode feature : all.get("features")) {
            if (feature.at("/properties/iso").asText().equals(OVERLAPPING)) continue;
            JsonNode coordinates = feature.at("/geometry/coordinates");
            boolean single = feature.at("/geometry/type").asText().equals("Polygon");
            StringBuilder xml = new StringBuilder();
            List<Geometry> parts = new ArrayList<>();
            for (JsonNode polygon : single ? List.of(coordinates) : coordinates) parts.add(polygon(polygon, xml));
            String name = "d" + districts.size();
            PreparedGeometry shape = PreparedGeometryFactory.prepare(GEOMETRY.buildGeometry(parts));
            districts.add(new ModelArea(name, shape, geodetic(xml.toString())));
        }
    }

    private Geometry polygon(JsonNode rings, StringBuilder xml) {
        LinearRing[] read = new LinearRing[rings.size()];
        xml.append("<g:Polygon>");
        for (int r = 0; r < read.length; r++) {
            Coordinate[] corners = new Coordinate[rings.get(r).size()];
            double[] latLon = new double[2 * corners.length];
            for (int i = 0; i < corners.length; i++) {
                latLon[2 * i] = rings.get(r).get(i).get(1).asDouble();
                latLon[2 * i + 1] = rings.get(r).get(i).get(0).asDouble();
                corners[i] = new Coordinate(latLon[2 * i + 1], latLon[2 * i]);
            }
            read[r] = GEOMETRY.createLinearRing(corners);
            (r == 0 ? shells : holes).add(corners);
            xml.append("<g:%1$s>%2$s</g:%1$s>".formatted(r == 0 ? "exterior" : "interior", ring(latLon)));
        }
        xml.append("</g:Polygon>");
        return GEOMETRY.createPolygon(read[0], Arrays.copyOfRange(read, 1, read.length));
    }
}
