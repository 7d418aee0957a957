package esrp.codec.location;

/** RFC 5491 §5.2.8: a polygon whose vertices have an altitude, extended by a height. */
public record Prism(Polygon base, double height) implements Shape {
    @Override
    public double lat() {
        return base.lat();
    }

    @Override
    public double lon() {
        return base.lon();
    }
}
