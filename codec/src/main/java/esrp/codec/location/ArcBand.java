package esrp.codec.location;

/**
 * RFC 5491 §5.2.5: a sector of a ring around an origin, usually a radio mast. The caller is in the band and not at the
 * mast, so the centre is the band's centroid.
 */
public record ArcBand(
        double originLat,
        double originLon,
        double innerRadius,
        double outerRadius,
        double startAngle,
        double openingAngle)
        implements Shape {
    private static final double EARTH_RADIUS = 6_371_008.8;

    @Override
    public double lat() {
        return Math.toDegrees(Math.asin(sineOfLatitude()));
    }

    @Override
    public double lon() {
        double origin = Math.toRadians(originLat);
        double arc = centroidArc();
        double east = Math.atan2(
                Math.sin(bearing()) * Math.sin(arc) * Math.cos(origin),
                Math.cos(arc) - Math.sin(origin) * sineOfLatitude());
        return Math.IEEEremainder(originLon + Math.toDegrees(east), 360);
    }

    private double sineOfLatitude() {
        double origin = Math.toRadians(originLat);
        double arc = centroidArc();
        double sine = Math.sin(origin) * Math.cos(arc) + Math.cos(origin) * Math.sin(arc) * Math.cos(bearing());
        return Math.max(-1, Math.min(1, sine));
    }

    private double bearing() {
        return Math.toRadians(startAngle + openingAngle / 2);
    }

    // RFC 7459 §5.1.1.1, as an angle at the centre of the earth.
    private double centroidArc() {
        double sum = innerRadius + outerRadius;
        if (sum == 0) return 0;
        double half = Math.toRadians(openingAngle) / 2;
        double spread = half == 0 ? 1 : Math.sin(half) / half;
        return 2 * spread * (sum - innerRadius * outerRadius / sum) / 3 / EARTH_RADIUS;
    }
}
