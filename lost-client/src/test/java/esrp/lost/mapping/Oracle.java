package esrp.lost.mapping;

import static esrp.lost.mapping.World.A;
import static esrp.lost.mapping.World.B;
import static esrp.lost.mapping.World.SOS;
import static esrp.lost.mapping.World.START;
import static esrp.lost.mapping.World.psap;
import static esrp.lost.testing.Replies.error;
import static esrp.lost.testing.Replies.found;
import static esrp.lost.testing.Replies.mapping;
import static esrp.lost.testing.Replies.square;
import static esrp.lost.testing.Replies.updated;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.Point;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.prep.PreparedGeometry;

/**
 * Places random calls against a model ECRF of two servers and two services, and holds the client to the model's truth.
 * The servers err, fall silent and answer late, and the second lags behind the first.
 */
final class Oracle {
    /** @param boundary as a LoST reply has it */
    record ModelArea(String name, PreparedGeometry shape, String boundary) {}

    /** A district's mapping from one edition of the map to the next that changes it. */
    private record MapVersion(int edition, int id, boolean withdrawn) {}

    private static final GeometryFactory GEOMETRY = new GeometryFactory();
    private static final List<String> SERVICES = List.of(SOS, SOS + ".fire");
    private static final Pattern QUERY = Pattern.compile("<gml:pos>(\\S+) ([^<]+)<.*<service>(.*)</service>");
    private static final Duration EDITION = Duration.ofMinutes(10);

    private final World world = new World();
    private final Random random;
    private final List<ModelArea> districts;
    private final List<Map<ModelArea, MapVersion>> editions = new ArrayList<>();
    private final Map<ModelArea, Point> campuses = new HashMap<>();
    private boolean troubled = true;

    /** Calls come from a few of the districts, so that each is called often. */
    Oracle(List<ModelArea> all, long seed) {
        random = new Random(seed);
        districts = random.ints(0, all.size())
                .distinct()
                .limit(8)
                .mapToObj(all::get)
                .toList();
        world.serve(A, query -> answer(query, 0));
        world.serve(B, query -> answer(query, 1));
    }

    /** The map changes only as its mappings expire. No fresh hit may differ from it, and no call goes back in time. */
    void checkTruthful(int calls) {
        LostClient client =
                world.builder(LostSettings.of(List.of(A, B)).withVerify(0.1)).build();
        Map<String, Integer> latestSeen = new HashMap<>();
        int hits = 0;
        for (int call = 0; call < calls; call++) {
            ModelArea district = any(districts);
            String service = any(SERVICES);
            Point place = placeIn(district);
            Mapping hit = client.fresh(service, place);
            if (hit != null) {
                hits++;
                assertThat(psap(hit))
                        .as("call %d", call)
                        .isEqualTo(name(district, service, edition(0).get(district)));
            }
            Mapping routed = hit != null
                    ? hit
                    : world.await(client.map(MappingRequest.of(service, place))).mapping();
            if (routed != null) {
                String[] parts = psap(routed).split("-");
                assertThat(parts[0]).as("call %d", call).isEqualTo(district.name);
                int edition = Integer.parseInt(parts[2]);
                assertThat(edition)
                        .as("call %d", call)
                        .isEqualTo(latestSeen.merge(parts[0] + parts[1], edition, Math::max));
            }
            world.pass(Duration.ofMillis(random.nextInt(6_000)));
        }
        assertThat(hits).isGreaterThan(calls / 2);
        assertThat(editions.size()).isGreaterThan(3);
    }

    /** Each district has a campus and no hole for it. Once contradicted, a district's boundary misroutes no call. */
    void checkUntruthful(int calls, double verify) {
        districts.forEach(district -> campuses.put(district, placeIn(district)));
        LostClient client =
                world.builder(LostSettings.of(List.of(A, B)).withVerify(verify)).build();
        troubled = verify < 1;
        int misrouted = 0;
        for (int call = 0; call < calls; call++) {
            ModelArea district = any(districts);
            String service = any(SERVICES);
            Point campus = campuses.get(district);
            Point place = random.nextInt(3) > 0
                    ? placeIn(district)
                    : Point.of(campus.lat() + random.nextDouble(0.001), campus.lon() + random.nextDouble(0.001));
            String county = name(district, service, edition(0).get(district));
            boolean dead = world.contradictions.stream().anyMatch(text -> text.startsWith(county + " by "));
            MappingResult result = world.await(client.map(MappingRequest.of(service, place)));
            boolean exact = result.problem() == null;
            if (exact && !psap(result.mapping()).equals(campusAt(place) == null ? county : "campus" + county)) {
                misrouted++;
                assertThat(dead).as("call %d went to %s", call, result).isFalse();
            }
            world.pass(Duration.ofMillis(random.nextInt(100, 6_000)));
        }
        assertThat(misrouted)
                .isPositive()
                .isLessThanOrEqualTo(verify < 1 ? calls / 4 : districts.size() * SERVICES.size());
        assertThat(world.contradictions).hasSize(districts.size() * SERVICES.size());
    }

    private String answer(String query, int lag) {
        int luck = troubled ? random.nextInt(20) : 19;
        world.latency = Duration.ofMillis(luck == 0 ? random.nextInt(1000, 4500) : random.nextInt(1, 30));
        if (luck == 1 || luck == 2) return luck == 1 ? null : error("internalError");
        Matcher asked = QUERY.matcher(query);
        assertThat(asked.find()).isTrue();
        Point place = Point.of(Double.parseDouble(asked.group(1)), Double.parseDouble(asked.group(2)));
        String service = asked.group(3);
        ModelArea withCampus = campusAt(place);
        ModelArea district = withCampus != null
                ? withCampus
                : districts.stream()
                        .filter(each -> holds(each, place))
                        .findFirst()
                        .orElseThrow();
        MapVersion version = edition(lag).get(district);
        if (version.withdrawn || !SERVICES.contains(service)) {
            return error(version.withdrawn ? "notFound" : "serviceNotImplemented");
        }
        String name = name(district, service, version);
        if (withCampus != null) {
            Point corner = campuses.get(district);
            return found(mapping("campus" + name, square(corner.lat(), corner.lon(), 0.001)));
        }
        Instant expires = START.plus(EDITION.multipliedBy(editionNumber(lag) + 1L));
        return found(updated(version.edition, mapping(name, district.boundary))
                .replace("sourceId='" + name, "sourceId='" + district.name + "/" + version.id)
                .replace("NO-EXPIRATION", expires.toString()));
    }

    private int editionNumber(int lag) {
        return Math.max(0, (int) world.elapsed().dividedBy(EDITION) - lag);
    }

    /** An edition gives some districts another PSAP, under the same id or a new one, and withdraws a few. */
    private Map<ModelArea, MapVersion> edition(int lag) {
        while (editions.size() <= editionNumber(0)) {
            int number = editions.size();
            Map<ModelArea, MapVersion> next = new HashMap<>();
            for (ModelArea district : districts) {
                MapVersion old = number == 0
                        ? new MapVersion(0, 0, false)
                        : editions.get(number - 1).get(district);
                int change = campuses.isEmpty() ? random.nextInt(12) : 11;
                next.put(
                        district,
                        change > 4 && !old.withdrawn
                                ? old
                                : new MapVersion(number, change < 2 ? old.id : number, change == 4));
            }
            editions.add(next);
        }
        return editions.get(editionNumber(lag));
    }

    private ModelArea campusAt(Point place) {
        return districts.stream()
                .filter(district -> {
                    Point corner = campuses.get(district);
                    return corner != null
                            && new Envelope(corner.lon(), corner.lon() + 0.001, corner.lat(), corner.lat() + 0.001)
                                    .contains(place.lon(), place.lat());
                })
                .findFirst()
                .orElse(null);
    }

    /** With room for a campus to its north-east. */
    private Point placeIn(ModelArea district) {
        Envelope box = district.shape.getGeometry().getEnvelopeInternal();
        while (true) {
            double lat = random.nextDouble(box.getMinY(), box.getMaxY());
            double lon = random.nextDouble(box.getMinX(), box.getMaxX());
            if (district.shape.covers(
                    GEOMETRY.toGeometry(new Envelope(lon - 1e-5, lon + 0.001, lat - 1e-5, lat + 0.001)))) {
                return Point.of(lat, lon);
            }
        }
    }

    private static boolean holds(ModelArea district, Point place) {
        return district.shape.covers(GEOMETRY.createPoint(new Coordinate(place.lon(), place.lat())));
    }

    private static String name(ModelArea district, String service, MapVersion version) {
        return version.withdrawn ? "none" : district.name + "-" + SERVICES.indexOf(service) + "-" + version.edition;
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
