package esrp.proxy.demo;

import esrp.codec.location.Circle;
import esrp.codec.location.CivicAddress;
import esrp.codec.location.Point;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** The six service areas of a made-up county: a grid, bent so that its borders wind but still meet. */
enum District {
    WEST_HILLS("West Hills", 0, 1),
    NORTHFIELD("Northfield", 1, 1),
    MILL_CREEK("Mill Creek", 2, 1),
    LAKESIDE("Lakeside", 0, 0),
    OLD_TOWN("Old Town", 1, 0),
    AIRPORT("Airport", 2, 0);

    private static final int VERTICES_PER_SIDE = 32;

    final String title;
    private final int column;
    private final int row;

    District(String title, int column, int row) {
        this.title = title;
        this.column = column;
        this.row = row;
    }

    /** The name of its PSAP's main queue. */
    String queue() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The URI that its places are mapped to. */
    String psap() {
        return "sip:sos@" + queue() + ".example";
    }

    List<Point> border() {
        int[][] corners = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
        List<Point> border = new ArrayList<>();
        for (int side = 0; side < 4; side++) {
            int[] from = corners[side];
            int[] to = corners[side + 1];
            for (int step = 0; step < VERTICES_PER_SIDE; step++) {
                double along = (double) step / VERTICES_PER_SIDE;
                border.add(at(from[0] + along * (to[0] - from[0]), from[1] + along * (to[1] - from[1])));
            }
        }
        return border;
    }

    Point somewhere() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return at(random.nextDouble(0.08, 0.92), random.nextDouble(0.08, 0.92));
    }

    /** Where a mobile phone might say that it is. */
    Circle phoneFix() {
        Point centre = somewhere();
        return new Circle(
                centre.lat(), centre.lon(), ThreadLocalRandom.current().nextInt(10, 80));
    }

    /** What all of its addresses have in common. */
    CivicAddress town() {
        return new CivicAddress(Map.of("country", "US", "A1", "TX", "A3", title));
    }

    CivicAddress address(int number, String street) {
        Map<String, String> fields = new HashMap<>(town().fields());
        fields.put("HNO", Integer.toString(number));
        fields.put("RD", street);
        return new CivicAddress(fields);
    }

    private Point at(double east, double north) {
        double x = column + east;
        double y = row + north;
        double bentX = x + 0.16 * Math.sin(2.3 * y + 1.1 * x) + 0.025 * Math.sin(11 * y + 2 * x);
        double bentY = y + 0.14 * Math.sin(1.9 * x + 0.7 * y + 2) + 0.025 * Math.sin(13 * x + 3 * y);
        return Point.of(Math.round((30.2 + 0.1 * bentY) * 1e6) / 1e6, Math.round((-97.9 + 0.11 * bentX) * 1e6) / 1e6);
    }
}
