package esrp.lost.mapping;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import esrp.codec.text.TextFiles;
import esrp.lost.area.Area;
import esrp.lost.area.GeoJson;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Reads a file of service areas as a stream. A feature that cannot be used is left out, and named in a warning. */
final class GeoJsonFile {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();

    /** Further flaws are only counted. */
    private static final int MAX_WARNINGS = 50;

    /** An area's mapping and its share of the index. */
    private static final int BYTES_PER_AREA = 800;

    /** The areas in use. A reload shares those that have not changed, which spares calls the pauses of a growing heap. */
    private static final Map<Area, WeakReference<Area>> IN_USE = new WeakHashMap<>();

    final List<ServiceArea> areas = new ArrayList<>();
    final List<String> warnings = new ArrayList<>();
    private final Path file;
    private final String source;
    private long room;
    private int features;
    private int flaws;
    private @Nullable String firstFlaw;

    /** What has been read of one JSON object, which may turn out to be a feature. */
    private static final class Feature {
        final AreaProperties properties = new AreaProperties();
        final List<String> flaws = new ArrayList<>();
        String type = "";

        @Nullable
        Area area;
    }

    private GeoJsonFile(Path file, long maxBytes) {
        this.file = file;
        this.source = String.valueOf(file.getFileName());
        this.room = maxBytes;
    }

    /** @param maxBytes the heap that the areas may take */
    static GeoJsonFile read(Path file, long maxBytes) throws IOException {
        GeoJsonFile reader = new GeoJsonFile(file, maxBytes);
        try (JsonParser parser = JSON.createParser(TextFiles.open(file))) {
            // A file may have several objects, as a GeoJSON sequence does.
            while (parser.nextToken() != null) {
                if (parser.currentToken() != JsonToken.START_OBJECT) {
                    throw new IOException("expected a GeoJSON FeatureCollection, which starts with {");
                }
                Feature outer = reader.readObject(parser);
                if (outer.type.equalsIgnoreCase("Feature")) {
                    reader.add(outer);
                }
            }
        } catch (GeoJson.TooLargeException e) {
            throw new IOException(
                    file + ": does not fit in the " + (maxBytes >> 20) + " MB that a map may take, at feature "
                            + (reader.features + 1) + "; allow the proxy more memory, or simplify the polygons",
                    e);
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String cause = e.getOriginalMessage().replaceFirst("(?s)( \\([^(]*\\[Source|: enable `|\n).*", "");
            throw new IOException(file + (at == null ? "" : ":" + at.getLineNr()) + ": not valid JSON: " + cause, e);
        } catch (NoSuchFileException | AccessDeniedException e) {
            throw new IOException(file + (e instanceof NoSuchFileException ? ": no such file" : ": no permission"), e);
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException(file + ": " + e.getMessage(), e);
        }
        return reader.finish();
    }

    private GeoJsonFile finish() throws IOException {
        if (areas.isEmpty()) {
            throw new IOException(Objects.requireNonNullElse(
                    firstFlaw, file + ": has no features; expected a GeoJSON FeatureCollection of polygons"));
        } else if (flaws > MAX_WARNINGS) {
            warnings.add(file + ": " + (flaws - MAX_WARNINGS) + " more features are flawed");
        }
        return this;
    }

    private Feature readObject(JsonParser parser) throws IOException {
        Feature feature = new Feature();
        boolean object = parser.currentToken() == JsonToken.START_OBJECT;
        for (String name; object && (name = parser.nextFieldName()) != null; parser.skipChildren()) {
            JsonToken value = parser.nextToken();
            switch (name.strip().toLowerCase(Locale.ROOT)) {
                case "type" -> feature.type = parser.getValueAsString("").strip();
                case "geometry" -> feature.area = GeoJson.read(parser, room, feature.flaws::add);
                case "properties" -> {
                    while (value == JsonToken.START_OBJECT && parser.nextToken() == JsonToken.FIELD_NAME) {
                        String property = parser.currentName();
                        parser.nextToken();
                        feature.properties.put(property, parser.getValueAsString(""));
                        parser.skipChildren();
                    }
                }
                case "features" -> {
                    while (value == JsonToken.START_ARRAY && parser.nextToken() != JsonToken.END_ARRAY) {
                        add(readObject(parser));
                        parser.skipChildren();
                    }
                }
                default -> {}
            }
        }
        return feature;
    }

    private void add(Feature feature) throws IOException {
        String number = Integer.toString(features + 1);
        Area area = feature.area;
        Mapping mapping = null;
        try {
            mapping = feature.properties.toMapping(source, number);
        } catch (IllegalArgumentException e) {
            feature.flaws.add(0, String.valueOf(e.getMessage()));
        }
        if (mapping != null && area != null) {
            room -= BYTES_PER_AREA + area.bytes() + mapping.toString().length();
            if (room < 0) {
                throw new GeoJson.TooLargeException();
            }
            areas.add(new ServiceArea("local-" + number, mapping, MappingSource.BOUNDARIES, null, shared(area)));
        }
        features++;
        if (area == null || !feature.flaws.isEmpty()) {
            String name = feature.properties.name();
            warn(
                    "feature " + number + (name == null ? "" : " (" + name + ")") + ": "
                            + (feature.flaws.isEmpty() ? "no geometry" : feature.flaws.get(0)),
                    mapping != null && area != null ? "that part is left out" : "the feature is left out");
        }
    }

    private static Area shared(Area area) {
        synchronized (IN_USE) {
            return Objects.requireNonNullElse(
                    IN_USE.computeIfAbsent(area, WeakReference::new).get(), area);
        }
    }

    private void warn(String flaw, String consequence) {
        String text = file + ": " + flaw.replaceAll("[\\p{Cntrl}\\v]", " ");
        firstFlaw = firstFlaw == null ? text : firstFlaw;
        if (++flaws <= MAX_WARNINGS) {
            warnings.add(text + "; " + consequence);
        }
    }
}
