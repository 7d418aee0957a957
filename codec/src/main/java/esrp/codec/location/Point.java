package esrp.codec.location;

/** A position. Its altitude is NaN when it has none. */
public record Point(double lat, double lon, double altitude) implements Shape {
    public static Point of(double lat, double lon) {
        return new Point(lat, lon, Double.NaN);
    }

    /** Whether a call can be routed by this position: it is in range, and not the 0,0 of a device with no fix. */
    public static boolean isUsable(double lat, double lon) {
        return isInRange(lat, lon) && (lat != 0 || lon != 0);
    }

    static boolean isInRange(double lat, double lon) {
        return Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
    }

    public boolean hasAltitude() {
        return !Double.isNaN(altitude);
    }
}
