package esrp.codec.location;

/** RFC 5491 §5.2.7. */
public record Ellipsoid(
        double lat,
        double lon,
        double altitude,
        double semiMajor,
        double semiMinor,
        double vertical,
        double orientation)
        implements Shape {}
