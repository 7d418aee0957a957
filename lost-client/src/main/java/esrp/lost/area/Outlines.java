package esrp.lost.area;

import esrp.codec.location.ArcBand;
import esrp.codec.location.Circle;
import esrp.codec.location.Ellipse;
import esrp.codec.location.Ellipsoid;
import esrp.codec.location.Point;
import esrp.codec.location.Polygon;
import esrp.codec.location.Prism;
import esrp.codec.location.Shape;
import esrp.codec.location.Sphere;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;

/** Turns the shapes of RFC 5491 into circles and polygons that are sure to enclose them, or to lie within them. */
public final class Outlines {
    private static final GeometryFactory GEOMETRY = new GeometryFactory();
    private static final double EARTH_RADIUS = 6_371_008.8;
    private static final int STEPS = 72;

    /** A share of a curved shape's size that allows for its chords, and for the earth not being a sphere. */
    private static final double SLACK = 0.01;

    /** A caller's polygon with more vertices is not outlined, since testing it could take quadratic time. */
    private static final int MAX_VERTICES = 64;

    private Outlines() {}

    /** No part of the shape is more metres than this from its centre. */
    public static double reach(Shape shape) {
        if (shape instanceof Circle circle) {
            return Math.abs(circle.radius());
        } else if (shape instanceof Sphere sphere) {
            return Math.abs(sphere.radius());
        } else if (shape instanceof Ellipse ellipse) {
            return Math.max(Math.abs(ellipse.semiMajor()), Math.abs(ellipse.semiMinor()));
        } else if (shape instanceof Ellipsoid ellipsoid) {
            return Math.max(Math.abs(ellipsoid.semiMajor()), Math.abs(ellipsoid.semiMinor()));
        } else if (shape instanceof ArcBand band) {
            return Math.max(band.innerRadius(), band.outerRadius())
                    + atMostMetres(band.lat() - band.originLat(), band.lon() - band.originLon());
        } else if (shape instanceof Polygon polygon) {
            return farthestVertex(polygon);
        }
        return shape instanceof Prism prism ? farthestVertex(prism.base()) : 0;
    }

    /** A polygon around the shape; null where the circle of {@link #reach} is as good, or none can be drawn. */
    static @Nullable Geometry around(Shape shape) {
        if (shape instanceof Point || shape instanceof Circle || shape instanceof Sphere) return null;
        org.locationtech.jts.geom.Polygon outline = outline(shape);
        if (outline == null || isPolygon(shape) && outline.getNumPoints() > MAX_VERTICES || !outline.isValid()) {
            return null;
        }
        return outline.buffer(slack(shape) + 2 * Units.MARGIN / Units.PER_DEGREE, 2);
    }

    /** A polygon within a circle, an ellipse or an arc band; null if none can be drawn. */
    public static @Nullable Geometry within(Shape shape) {
        Geometry outline = outline(shape);
        return outline == null ? null : outline.buffer(-slack(shape), 2);
    }

    private static boolean isPolygon(Shape shape) {
        return shape instanceof Polygon || shape instanceof Prism;
    }

    private static double slack(Shape shape) {
        return isPolygon(shape) ? 0 : SLACK * Units.east(Units.north(reach(shape)), shape.lat()) / Units.PER_DEGREE;
    }

    private static org.locationtech.jts.geom.@Nullable Polygon outline(Shape shape) {
        if (!(Math.abs(shape.lon()) + Units.east(Units.north(reach(shape)), shape.lat()) / Units.PER_DEGREE < 180)) {
            return null;
        }
        CoordinateList ring = new CoordinateList();
        if (shape instanceof Circle circle) {
            ellipse(ring, circle, circle.radius(), circle.radius(), 0);
        } else if (shape instanceof Ellipse ellipse) {
            ellipse(ring, ellipse, ellipse.semiMajor(), ellipse.semiMinor(), ellipse.orientation());
        } else if (shape instanceof Ellipsoid ellipsoid) {
            ellipse(ring, ellipsoid, ellipsoid.semiMajor(), ellipsoid.semiMinor(), ellipsoid.orientation());
        } else if (shape instanceof ArcBand band) {
            arc(ring, band, band.outerRadius(), band.startAngle(), band.openingAngle());
            arc(ring, band, band.innerRadius(), band.startAngle() + band.openingAngle(), -band.openingAngle());
        } else if (shape instanceof Polygon polygon) {
            polygon.vertices().forEach(vertex -> ring.add(new Coordinate(vertex.lon(), vertex.lat()), false));
        } else if (shape instanceof Prism prism) {
            return outline(prism.base());
        }
        ring.closeRing();
        return ring.size() < 4 ? null : GEOMETRY.createPolygon(ring.toCoordinateArray());
    }

    private static void ellipse(CoordinateList ring, Shape centre, double major, double minor, double orientation) {
        for (int step = 0; step < STEPS; step++) {
            double along = major * Math.cos(2 * Math.PI * step / STEPS);
            double across = minor * Math.sin(2 * Math.PI * step / STEPS);
            double bearing = Math.toRadians(orientation) + Math.atan2(across, along);
            ring.add(travel(centre.lat(), centre.lon(), bearing, Math.hypot(along, across)), false);
        }
    }

    private static void arc(CoordinateList ring, ArcBand band, double radius, double start, double opening) {
        for (int step = 0; step <= (radius == 0 ? 0 : STEPS); step++) {
            double bearing = Math.toRadians(start + opening * step / STEPS);
            ring.add(travel(band.originLat(), band.originLon(), bearing, radius), false);
        }
    }

    private static Coordinate travel(double lat, double lon, double bearing, double metres) {
        double arc = metres / EARTH_RADIUS;
        double sine = Math.sin(Math.toRadians(lat));
        double cosine = Math.cos(Math.toRadians(lat));
        double endSine = sine * Math.cos(arc) + cosine * Math.sin(arc) * Math.cos(bearing);
        double east = Math.atan2(Math.sin(bearing) * Math.sin(arc) * cosine, Math.cos(arc) - sine * endSine);
        return new Coordinate(lon + Math.toDegrees(east), Math.toDegrees(Math.asin(endSine)));
    }

    private static double farthestVertex(Polygon polygon) {
        double lat = polygon.lat();
        double lon = polygon.lon();
        List<Point> vertices = polygon.vertices();
        double farthest = 0;
        for (int i = 0; i < vertices.size(); i++) {
            Point vertex = vertices.get(i);
            farthest = Math.max(farthest, atMostMetres(vertex.lat() - lat, vertex.lon() - lon));
        }
        return farthest;
    }

    private static double atMostMetres(double north, double east) {
        return 111_700 * Math.sqrt(north * north + east * east);
    }
}
