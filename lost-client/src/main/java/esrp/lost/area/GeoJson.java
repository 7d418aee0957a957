package esrp.lost.area;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.util.GeometryFixer;

/** Reads a geometry of RFC 7946 as an area. Rings may be open, run either way, or cross themselves. */
public final class GeoJson {
    private static final GeometryFactory GEOMETRY = new GeometryFactory();

    private GeoJson() {}

    /** @throws IllegalArgumentException saying what is wrong */
    public static Area area(JsonNode geometry) {
        List<Geometry> parts = new ArrayList<>();
        collect(geometry, parts);
        Area area = Area.of(GEOMETRY.buildGeometry(parts));
        if (area == null) {
            throw new IllegalArgumentException("encloses nothing, or has over " + Area.MAX_VERTICES + " vertices");
        }
        return area;
    }

    /** An object's member, in any letter case, since shapefiles turn property names into capitals. */
    public static JsonNode member(JsonNode object, String name) {
        if (object.has(name)) {
            return object.get(name);
        }
        return object.properties().stream()
                .filter(member -> member.getKey().strip().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private static void collect(JsonNode geometry, List<Geometry> parts) {
        String type = member(geometry, "type").asText();
        switch (type.strip().toLowerCase(Locale.ROOT)) {
            case "polygon" -> parts.add(polygon(member(geometry, "coordinates")));
            case "multipolygon" -> member(geometry, "coordinates").forEach(rings -> parts.add(polygon(rings)));
            case "geometrycollection" -> member(geometry, "geometries").forEach(each -> collect(each, parts));
            case "" -> throw new IllegalArgumentException("no geometry");
            default -> throw new IllegalArgumentException("a " + type + ", not a Polygon or MultiPolygon");
        }
    }

    private static Geometry polygon(JsonNode rings) {
        LinearRing shell = ring(rings.path(0));
        LinearRing[] holes = new LinearRing[rings.size() - 1];
        for (int i = 0; i < holes.length; i++) {
            holes[i] = ring(rings.path(i + 1));
        }
        Geometry polygon = GEOMETRY.createPolygon(shell, holes);
        return polygon.isValid() ? polygon : GeometryFixer.fix(polygon);
    }

    private static LinearRing ring(JsonNode positions) {
        CoordinateList ring = new CoordinateList();
        positions.forEach(position -> ring.add(position(position), false));
        ring.closeRing();
        if (ring.size() < 4) {
            throw new IllegalArgumentException("a ring has fewer than three corners");
        }
        return GEOMETRY.createLinearRing(ring.toCoordinateArray());
    }

    private static Coordinate position(JsonNode position) {
        double lon = position.path(0).asDouble(Double.NaN);
        double lat = position.path(1).asDouble(Double.NaN);
        if (Math.abs(lon) <= 180 && Math.abs(lat) <= 90) {
            return new Coordinate(lon, lat);
        }
        String text = position.toString();
        throw new IllegalArgumentException(text.substring(0, Math.min(60, text.length()))
                + " is not [longitude, latitude] in degrees; export the file as WGS 84 (EPSG:4326)");
    }
}
