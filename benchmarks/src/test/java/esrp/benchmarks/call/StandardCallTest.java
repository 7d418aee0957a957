package esrp.benchmarks.call;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.Circle;
import esrp.codec.location.PidfReader;
import esrp.codec.location.Point;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.SipMessage;
import io.netty.buffer.Unpooled;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Polygon;

class StandardCallTest {
    private static final double METRES_PER_DEGREE_OF_LONGITUDE = 94_000;

    private final GeometryFactory geometry = new GeometryFactory();

    @Test
    void theInviteIsAboutThreeKilobytesWithSdpACircleAndTwoBlocks() {
        byte[] bytes = StandardCall.invite(7, Point.of(30.05, -98.000123));
        SipMessage invite = new SipMessage().wrap(Unpooled.wrappedBuffer(bytes));
        Body body = new Body();
        body.read(invite);

        assertThat(invite.defect()).isNull();
        assertThat(invite.length()).isEqualTo(bytes.length).isBetween(2900, 3300);
        assertThat(IntStream.range(0, body.count()).mapToObj(body::kind))
                .containsExactly(PartKind.SDP, PartKind.PIDF, PartKind.DATA, PartKind.DATA);
        assertThat(new PidfReader()
                        .read(invite.buffer(), body.start(1), body.end(1))
                        .locations())
                .containsExactly(new Circle(30.05, -98.000123, StandardCall.RADIUS_METRES));
    }

    @Test
    void everyCallersCircleLiesInsideItsArea() {
        Random random = new Random(1);
        for (int area = 0; area <= Areas.COUNT; area++) {
            Polygon polygon = polygon(area);
            assertThat(polygon.isValid()).isTrue();
            assertThat(polygon.getNumPoints()).isEqualTo(400 + 1);
            for (int call = 0; call < 40; call++) {
                Point place = Areas.randomPlace(area, random);
                var centre = geometry.createPoint(new Coordinate(place.lon(), place.lat()));
                assertThat(polygon.contains(centre)).isTrue();
                assertThat(polygon.getExteriorRing().distance(centre) * METRES_PER_DEGREE_OF_LONGITUDE)
                        .isGreaterThan(StandardCall.RADIUS_METRES);
                assertThat(StandardCall.position(place)).hasSize("30.000000 -97.000000".length());
            }
        }
    }

    private Polygon polygon(int area) {
        return geometry.createPolygon(Stream.concat(
                        Areas.border(area).stream(), Areas.border(area).stream().limit(1))
                .map(vertex -> new Coordinate(vertex.lon(), vertex.lat()))
                .toArray(Coordinate[]::new));
    }
}
