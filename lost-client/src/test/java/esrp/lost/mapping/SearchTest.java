package esrp.lost.mapping;

import static esrp.lost.mapping.World.A;
import static esrp.lost.mapping.World.B;
import static esrp.lost.mapping.World.SOS;
import static esrp.lost.mapping.World.psap;
import static esrp.lost.mapping.World.route;
import static esrp.lost.testing.Replies.error;
import static esrp.lost.testing.Replies.found;
import static esrp.lost.testing.Replies.mapping;
import static esrp.lost.testing.Replies.square;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.ArcBand;
import esrp.codec.location.Ellipse;
import esrp.codec.location.Point;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A default is taken only when all else has been tried, and the time limit is well spent. */
class SearchTest {
    private static final Point HERE = Point.of(48.5, 16.5);
    private static final Point NEARBY = Point.of(48.6, 16.6);
    private static final String EAST = found(mapping("east", square(48, 16, 1)));
    private static final String DEFAULT = found(mapping("state", ""), "<warnings><defaultMappingReturned/></warnings>");

    private final World world = new World();

    @Test
    void aDefaultMappingComesAfterEveryLocationAndServer() {
        world.serve(A, query -> query.contains("48.5") ? EAST : DEFAULT);
        world.serve(B, query -> query.contains("48.6") ? EAST : null);
        var two = new MappingRequest(SOS, List.of(Point.of(1, 1), HERE), null, null);

        assertThat(route(world.await(world.client(A).map(two)))).isEqualTo("east from ECRF");
        assertThat(route(world.map(world.client(A, B), NEARBY))).isEqualTo("east from ECRF");
        MappingResult last = world.map(world.client(A, B), Point.of(1, 1));
        assertThat(route(last)).isEqualTo("state from ECRF");
        assertThat(last.isMapped()).isFalse();
    }

    @Test
    void aLocationIsUnmappableOnlyIfAServerSaidSo() {
        world.serve(A, error("notFound"));

        assertThat(world.map(world.client(A), HERE).isUnmappable()).isTrue();
        assertThat(world.map(world.client(), HERE).isUnmappable()).isTrue();
        assertThat(world.map(world.client(B), HERE).isUnmappable()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"locationInvalid", "locationProfileUnrecognized", "badRequest"})
    void aShapeThatIsRefusedIsAskedAgainAsItsCentre(String error) {
        world.serve(A, query -> query.contains("gml:Point") ? EAST : error(error));

        assertThat(Stream.of(new ArcBand(48.5, 16.5, 100, 900, 0, 90), new Ellipse(48.5, 16.5, 200, 100, 0)))
                .allMatch(shape -> route(world.map(world.client(A), shape)).equals("east from ECRF"));
    }

    @ParameterizedTest
    @CsvSource({
        "urn:service:sos, urn:emergency:service:sos.psap, serviceNotImplemented",
        "urn:service:sos, urn:emergency:service:sos.psap, notFound",
        "urn:service:sos, urn:nena:service:sos.psap, serviceNotImplemented",
        "urn:emergency:service:sos.psap, urn:service:sos, serviceNotImplemented"
    })
    void anotherNameOfTheServiceIsTriedCachedAndRemembered(String asked, String known, String error) {
        world.serve(
                A,
                query -> query.contains(">" + known + "<")
                        ? found(mapping("east", "<service>" + known + "</service>" + square(48, 16, 1)))
                        : error(error));
        LostClient client = world.client(A);

        assertThat(route(world.await(client.map(MappingRequest.of(asked, HERE)))))
                .isEqualTo("east from ECRF");
        assertThat(psap(client.fresh(asked, NEARBY))).isEqualTo("east");
        world.asked.clear();
        world.await(client.map(MappingRequest.of(asked, Point.of(1, 1))));
        assertThat(world.asked).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sos.ecall.automatic", "test.ecall", "test.sos.ecall.manual", "test.sos"})
    void aSlowServerThatKnowsOnlySosMapsASubServiceInTime(String service) {
        world.latency = Duration.ofMillis(700);
        world.serve(A, query -> query.contains(">urn:service:sos<") ? EAST : error("serviceNotImplemented"));

        assertThat(route(world.await(world.client(A).map(MappingRequest.of("urn:service:" + service, HERE)))))
                .isEqualTo("east from ECRF");
        assertThat(world.elapsed()).isLessThanOrEqualTo(Duration.ofSeconds(1));
    }

    @Test
    void aLateAnswerIsCached() {
        world.latency = Duration.ofMillis(1200);
        world.serve(A, EAST);
        LostClient client = world.client(A);

        assertThat(route(world.map(client, HERE))).isEqualTo("none from NONE");
        assertThat(world.elapsed()).isEqualTo(Duration.ofSeconds(1));
        world.pass(Duration.ofMillis(300));
        assertThat(psap(client.fresh(SOS, NEARBY))).isEqualTo("east");
    }

    @ParameterizedTest
    @CsvSource({"200, false", "700, false", "200, true"})
    void atSixHundredMissesASecondNoCallIsLostToTheWindow(int millis, boolean afterAnOutage) {
        LostClient client = world.client(A);
        if (afterAnOutage) {
            world.serve(A, query -> null);
            misses(client, 0);
        }
        world.latency = Duration.ofMillis(millis);
        world.serve(A, found(mapping("east", "")));

        assertThat(misses(client, 1)).allMatch(result -> route(result).equals("east from ECRF"));
    }

    private List<MappingResult> misses(LostClient client, double lat) {
        List<CompletableFuture<MappingResult>> calls = new ArrayList<>();
        for (int i = 0; i < 1800; i++) {
            calls.add(client.map(MappingRequest.of(SOS, Point.of(lat, i / 100.0))));
            world.pass(Duration.ofSeconds(1).dividedBy(600));
        }
        return calls.stream().map(world::await).toList();
    }
}
