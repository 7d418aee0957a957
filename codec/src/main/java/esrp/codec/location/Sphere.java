package esrp.codec.location;

/** RFC 5491 §5.2.6. */
public record Sphere(double lat, double lon, double altitude, double radius) implements Shape {}
