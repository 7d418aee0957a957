package esrp.proxy.gis.check;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryCollection;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Polygon;

/** Writes findings as a GeoJSON FeatureCollection, which a GIS program lays over the map. */
public final class FindingsFile implements AutoCloseable {
    private static final String NAME = "esrp-findings";

    private final JsonGenerator json;

    public FindingsFile(Writer out) throws IOException {
        json = new JsonFactory().createGenerator(out);
        json.writeStartObject();
        json.writeStringField("type", "FeatureCollection");
        json.writeStringField("name", NAME);
        json.writeArrayFieldStart("features");
    }

    /** False for a file with other content, which may be the map itself. */
    public static boolean mayReplace(Path file) throws IOException {
        if (!Files.isRegularFile(file)) return !Files.isDirectory(file);
        try (InputStream in = Files.newInputStream(file)) {
            String head = new String(in.readNBytes(100), StandardCharsets.ISO_8859_1);
            return head.isEmpty() || head.contains(NAME);
        }
    }

    public void add(Finding finding) {
        try {
            json.writeStartObject();
            json.writeStringField("type", "Feature");
            json.writeObjectFieldStart("properties");
            json.writeStringField("kind", finding.kind().label());
            json.writeStringField("text", finding.text());
            json.writeEndObject();
            json.writeFieldName("geometry");
            if (finding.where() == null) {
                json.writeNull();
            } else {
                geometry(finding.where());
            }
            json.writeEndObject();
            json.writeRaw('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends the collection, and closes the writer. */
    @Override
    public void close() throws IOException {
        json.close();
    }

    private void geometry(Geometry geometry) throws IOException {
        json.writeStartObject();
        json.writeStringField("type", geometry.getGeometryType());
        if (geometry.getClass() == GeometryCollection.class) {
            json.writeArrayFieldStart("geometries");
            for (int i = 0; i < geometry.getNumGeometries(); i++) geometry(geometry.getGeometryN(i));
            json.writeEndArray();
        } else {
            json.writeFieldName("coordinates");
            coordinates(geometry);
        }
        json.writeEndObject();
    }

    private void coordinates(Geometry geometry) throws IOException {
        json.writeStartArray();
        if (geometry instanceof GeometryCollection) {
            for (int i = 0; i < geometry.getNumGeometries(); i++) coordinates(geometry.getGeometryN(i));
        } else if (geometry instanceof Polygon polygon) {
            coordinates(polygon.getExteriorRing());
            for (int i = 0; i < polygon.getNumInteriorRing(); i++) coordinates(polygon.getInteriorRingN(i));
        } else if (geometry instanceof LineString) {
            for (Coordinate corner : geometry.getCoordinates()) {
                json.writeArray(new double[] {corner.x, corner.y}, 0, 2);
            }
        } else if (!geometry.isEmpty()) {
            json.writeNumber(geometry.getCoordinate().x);
            json.writeNumber(geometry.getCoordinate().y);
        }
        json.writeEndArray();
    }
}
