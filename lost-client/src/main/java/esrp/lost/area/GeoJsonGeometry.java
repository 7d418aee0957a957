package esrp.lost.area;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.CoordinateList;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.util.GeometryFixer;

/** Gathers the polygons of one GeoJSON geometry from a stream. A flaw costs the smallest ring or part that holds it. */
final class GeoJsonGeometry {
    private static final GeometryFactory GEOMETRY = new GeometryFactory();

    /** An array of {@code coordinates}, whose meaning depends on a {@code type} that may come after it. */
    private static final class Nest {
        final List<Nest> arrays = new ArrayList<>(0);
        final List<Coordinate> positions = new ArrayList<>(0);
    }

    final List<Geometry> polygons = new ArrayList<>();
    final List<String> flaws = new ArrayList<>();
    private final JsonParser parser;
    private long room;

    GeoJsonGeometry(JsonParser parser, long maxVertices) {
        this.parser = parser;
        this.room = maxVertices;
    }

    /** Reads the value that the parser stands on, to its end. Returns false, and stops, if it has too many vertices. */
    boolean read() throws IOException {
        String type = "";
        Nest coordinates = new Nest();
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            parser.skipChildren();
        } else {
            for (String name; room >= 0 && (name = parser.nextFieldName()) != null; ) {
                boolean array = parser.nextToken() == JsonToken.START_ARRAY;
                name = name.strip();
                if (array && name.equalsIgnoreCase("coordinates")) {
                    readInto(coordinates);
                } else if (array && name.equalsIgnoreCase("geometries")) {
                    while (room-- >= 0 && parser.nextToken() != JsonToken.END_ARRAY) {
                        read();
                    }
                } else {
                    type = name.equalsIgnoreCase("type") ? parser.getValueAsString("") : type;
                    parser.skipChildren();
                }
            }
        }
        if (room >= 0) {
            add(type, coordinates.arrays.isEmpty() ? new Nest() : coordinates.arrays.get(0));
        }
        return room >= 0;
    }

    private void readInto(Nest parent) throws IOException {
        room--;
        JsonToken token = parser.nextToken();
        if (token == JsonToken.START_ARRAY || token == JsonToken.END_ARRAY) {
            Nest nest = new Nest();
            for (; room >= 0 && token != JsonToken.END_ARRAY; token = parser.nextToken()) {
                if (token == JsonToken.START_ARRAY) {
                    readInto(nest);
                } else {
                    parser.skipChildren();
                }
            }
            parent.arrays.add(nest);
            return;
        }
        Coordinate position = new Coordinate(Double.NaN, Double.NaN);
        for (int axis = 0; token != JsonToken.END_ARRAY; token = parser.nextToken(), axis++) {
            if (axis < 2 && (token.isNumeric() || token == JsonToken.VALUE_STRING)) {
                position.setOrdinate(axis, parser.getValueAsDouble(Double.NaN));
            }
            parser.skipChildren();
        }
        parent.positions.add(position);
    }

    private void add(String type, Nest coordinates) {
        switch (type.strip().toLowerCase(Locale.ROOT)) {
            case "polygon" -> addPolygon(coordinates);
            case "multipolygon" -> coordinates.arrays.forEach(this::addPolygon);
            case "geometrycollection" -> {}
            case "" -> flaws.add("no geometry");
            default -> flaws.add("a " + type + ", not a Polygon or MultiPolygon");
        }
    }

    private void addPolygon(Nest rings) {
        LinearRing shell = ring(rings.arrays.isEmpty() ? List.of() : rings.arrays.get(0).positions);
        if (shell != null) {
            LinearRing[] holes = rings.arrays.stream()
                    .skip(1)
                    .map(hole -> ring(hole.positions))
                    .filter(Objects::nonNull)
                    .toArray(LinearRing[]::new);
            Geometry polygon = GEOMETRY.createPolygon(shell, holes);
            polygons.add(polygon.isValid() ? polygon : GeometryFixer.fix(polygon));
        }
    }

    private @Nullable LinearRing ring(List<Coordinate> positions) {
        CoordinateList ring = new CoordinateList();
        for (Coordinate position : positions) {
            if (!(Math.abs(position.x) <= 180 && Math.abs(position.y) <= 90)) {
                flaws.add("[" + plain(position.x) + "," + plain(position.y)
                        + "] is not [longitude, latitude] in degrees; export the file as WGS 84 (EPSG:4326)");
                return null;
            }
            ring.add(position, false);
        }
        ring.closeRing();
        if (ring.size() < 4) {
            flaws.add("a ring has fewer than three corners");
            return null;
        }
        return GEOMETRY.createLinearRing(ring.toCoordinateArray());
    }

    private static String plain(double number) {
        return Math.abs(number) < 1e12
                ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                : "?";
    }
}
