package esrp.codec.location;

/** RFC 5491 §5.2.4. The orientation is that of the major axis. */
public record Ellipse(double lat, double lon, double semiMajor, double semiMinor, double orientation)
        implements Shape {}
