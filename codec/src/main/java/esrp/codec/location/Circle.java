package esrp.codec.location;

/** RFC 5491 §5.2.3. */
public record Circle(double lat, double lon, double radius) implements Shape {}
