package esrp.codec.location;

/** A geodetic location in WGS 84. Lengths are metres; angles are degrees, clockwise from north. */
public sealed interface Shape extends Location
        permits Point, Circle, Ellipse, ArcBand, Polygon, Sphere, Ellipsoid, Prism {
    /** The latitude of the centre. */
    double lat();

    /** The longitude of the centre. */
    double lon();
}
