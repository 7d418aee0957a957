package esrp.lost.area;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.GeometryFactory;

/** Reads a geometry of RFC 7946 as an area. Rings may be open, run either way, or cross themselves. */
public final class GeoJson {
    private static final GeometryFactory GEOMETRY = new GeometryFactory();

    /** What a vertex takes while its polygon is read and checked. */
    private static final int BYTES_PER_VERTEX = 100;

    /** The input needs more memory than it may have. */
    public static final class TooLargeException extends IOException {
        private static final long serialVersionUID = 1;
    }

    private GeoJson() {}

    /** @throws IllegalArgumentException saying what is wrong */
    public static Area area(JsonNode geometry) {
        List<String> flaws = new ArrayList<>();
        try (JsonParser parser = geometry.traverse()) {
            parser.nextToken();
            Area area = read(parser, Long.MAX_VALUE, flaws::add);
            if (area == null || !flaws.isEmpty()) {
                throw new IllegalArgumentException(flaws.get(0));
            }
            return area;
        } catch (IOException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /**
     * Reads the geometry that the parser stands on, to its end, and leaves out any ring or part that is flawed.
     *
     * @param maxBytes the heap that reading it may take
     * @param flaws is told what is wrong, at least once if nothing is left
     * @return null if nothing is left
     * @throws TooLargeException as soon as it is known not to fit
     */
    public static @Nullable Area read(JsonParser parser, long maxBytes, Consumer<String> flaws) throws IOException {
        GeoJsonGeometry geometry = new GeoJsonGeometry(parser, maxBytes / BYTES_PER_VERTEX);
        if (!geometry.read()) {
            throw new TooLargeException();
        }
        geometry.flaws.stream().distinct().forEach(flaws);
        Area area = Area.of(GEOMETRY.buildGeometry(geometry.polygons));
        if (area == null && geometry.flaws.isEmpty()) {
            flaws.accept("encloses nothing, or has over " + Area.MAX_VERTICES + " vertices");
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
}
