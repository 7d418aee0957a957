package esrp.codec.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import esrp.codec.location.ArcBand;
import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Point;
import esrp.codec.location.Shape;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Compares locations with the shape, lat, lon and civic columns of a corpus table. */
public final class ExpectedLocation {
    private ExpectedLocation() {}

    public static void check(Map<String, String> row, List<Location> locations) {
        if (row.get("shape").equals("none")) {
            assertThat(locations).isEmpty();
            return;
        }
        assertThat(locations).isNotEmpty();
        Location best = locations.get(0);
        assertThat(best instanceof Shape ? best.getClass().getSimpleName() : "civic")
                .isEqualTo(row.get("shape"));
        if (best instanceof Shape shape) {
            // The tables give an arc band's origin, where the product routes by its centroid.
            Shape centre = shape instanceof ArcBand band ? Point.of(band.originLat(), band.originLon()) : shape;
            assertThat(centre.lat()).isCloseTo(Double.parseDouble(row.get("lat")), within(1e-6));
            assertThat(centre.lon()).isCloseTo(Double.parseDouble(row.get("lon")), within(1e-6));
        }
        if (row.get("civic").isEmpty()) return;
        CivicAddress address = (CivicAddress) locations.get(best instanceof Shape ? 1 : 0);
        Map<String, String> fields = new HashMap<>();
        address.fields().forEach((key, value) -> fields.put(CivicAddress.localName(key), value));
        assertThat(fields).isEqualTo(pairs(row.get("civic")));
    }

    /** Reads {@code a=1;b=2}. */
    public static Map<String, String> pairs(String cell) {
        return Arrays.stream(cell.split(";"))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }
}
