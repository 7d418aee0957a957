package esrp.codec.location;

import java.util.List;

/** RFC 5491 §5.2.2: at least three vertices, the first not repeated at the end. The centre is the area's centroid. */
public record Polygon(List<Point> vertices) implements Shape {
    public Polygon {
        if (vertices.size() < 3) throw new IllegalArgumentException("a polygon needs three vertices");
        vertices = List.copyOf(vertices);
    }

    @Override
    public double lat() {
        return centroid().lat();
    }

    @Override
    public double lon() {
        return centroid().lon();
    }

    // Measured from the first vertex, which keeps precision and carries a polygon over the 180th meridian.
    private Point centroid() {
        Point first = vertices.get(0);
        double area = 0;
        double north = 0;
        double east = 0;
        for (int i = 2; i < vertices.size(); i++) {
            Point a = vertices.get(i - 1);
            Point b = vertices.get(i);
            double ay = a.lat() - first.lat();
            double by = b.lat() - first.lat();
            double ax = Math.IEEEremainder(a.lon() - first.lon(), 360);
            double bx = Math.IEEEremainder(b.lon() - first.lon(), 360);
            double triangle = ax * by - bx * ay;
            area += triangle;
            north += triangle * (ay + by) / 3;
            east += triangle * (ax + bx) / 3;
        }
        double lat = first.lat() + north / area;
        double lon = first.lon() + east / area;
        // A ring with no area, or one that crosses itself, has no centroid among its vertices.
        return spans(lat, lon) ? Point.of(lat, Math.IEEEremainder(lon, 360)) : first;
    }

    private boolean spans(double lat, double lon) {
        int sides = 0;
        for (Point vertex : vertices) {
            double east = Math.IEEEremainder(vertex.lon() - lon, 360);
            sides |= (vertex.lat() >= lat ? 1 : 0) | (vertex.lat() <= lat ? 2 : 0);
            sides |= (east >= 0 ? 4 : 0) | (east <= 0 ? 8 : 0);
        }
        return sides == 15;
    }
}
