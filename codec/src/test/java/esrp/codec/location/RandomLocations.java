package esrp.codec.location;

import java.util.List;
import java.util.Map;
import java.util.Random;

/** Locations of every kind. */
final class RandomLocations {
    private RandomLocations() {}

    static Location next(Random random) {
        double lat = random.nextDouble(-89, 89);
        double lon = random.nextDouble(-179, 179);
        double altitude = random.nextInt(-100, 9000) / 4.0;
        double size = random.nextDouble(5000);
        double angle = random.nextDouble(360);
        return switch (random.nextInt(10)) {
            case 0 -> Point.of(lat / 1e6, lon);
            case 1 -> new Point(lat, lon, altitude);
            case 2 -> new Circle(lat, lon, size);
            case 3 -> new Ellipse(lat, lon, size, size / 2, angle);
            case 4 -> new ArcBand(lat, lon, size, size * 2, angle, angle / 3);
            case 5 -> new Sphere(lat, lon, altitude, size);
            case 6 -> new Ellipsoid(lat, lon, altitude, size, size / 2, size / 3, angle);
            case 7 -> triangle(lat, lon, Double.NaN);
            case 8 -> new Prism(triangle(lat, lon, altitude), size);
            default ->
                new CivicAddress(Map.of(
                        "HNO",
                        "" + random.nextInt(500),
                        "RD",
                        "Ash & <Elm> Straße",
                        "country",
                        "AT",
                        "MP",
                        "12",
                        "{urn:example:posts}lamp",
                        "7"));
        };
    }

    private static Polygon triangle(double lat, double lon, double altitude) {
        return new Polygon(List.of(
                new Point(lat, lon, altitude),
                new Point(lat, lon + 0.5, altitude),
                new Point(lat + 0.5, lon, altitude)));
    }
}
