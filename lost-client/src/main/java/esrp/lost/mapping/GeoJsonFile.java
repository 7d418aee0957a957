package esrp.lost.mapping;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.codec.sip.SipUri;
import esrp.codec.text.TextFiles;
import esrp.lost.area.Area;
import esrp.lost.area.GeoJson;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads a file of service areas one feature at a time, so that only the largest is ever held as a tree. */
final class GeoJsonFile {
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .build());

    private final Path file;
    private final List<ServiceArea> areas = new ArrayList<>();

    private GeoJsonFile(Path file) {
        this.file = file;
    }

    static List<ServiceArea> read(Path file) throws IOException {
        GeoJsonFile reader = new GeoJsonFile(file);
        try (JsonParser parser = JSON.createParser(TextFiles.decode(Files.readAllBytes(file)))) {
            while (parser.nextToken() != null) {
                reader.readObject(parser);
            }
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String cause = e.getOriginalMessage().replaceFirst("(?s)( \\([^(]*\\[Source|: enable `|\n).*", "");
            throw new IOException(file + (at == null ? "" : ":" + at.getLineNr()) + ": not valid JSON: " + cause, e);
        } catch (NoSuchFileException | AccessDeniedException e) {
            throw new IOException(file + (e instanceof NoSuchFileException ? ": no such file" : ": no permission"), e);
        } catch (IOException | IllegalArgumentException e) {
            throw new IOException(file + ": " + e.getMessage(), e);
        }
        if (reader.areas.isEmpty()) {
            throw new IOException(file + ": has no features; expected a GeoJSON FeatureCollection of polygons");
        }
        return reader.areas;
    }

    /** A FeatureCollection or a Feature. A file may have several, as a GeoJSON sequence does. */
    private void readObject(JsonParser parser) throws IOException {
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            throw new IOException("expected a GeoJSON FeatureCollection, which starts with {");
        }
        ObjectNode rest = JSON.createObjectNode();
        for (String name; (name = parser.nextFieldName()) != null; ) {
            if (parser.nextToken() == JsonToken.START_ARRAY && name.equalsIgnoreCase("features")) {
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    add(parser.readValueAsTree());
                }
            } else {
                rest.set(name, parser.readValueAsTree());
            }
        }
        if (GeoJson.member(rest, "type").asText().equalsIgnoreCase("Feature")) {
            add(rest);
        }
    }

    private void add(JsonNode feature) throws IOException {
        JsonNode properties = GeoJson.member(feature, "properties");
        String name = text(properties, "name");
        String number = Integer.toString(areas.size() + 1);
        try {
            Mapping mapping = new Mapping(
                    service(properties), uri(properties), name, null, String.valueOf(file.getFileName()), number);
            Area area = GeoJson.area(GeoJson.member(feature, "geometry"));
            areas.add(new ServiceArea("local-" + number, mapping, MappingSource.BOUNDARIES, null, area));
        } catch (IllegalArgumentException e) {
            throw new IOException(
                    "feature " + number + (name == null ? "" : " (" + name + ")") + ": " + e.getMessage());
        }
    }

    private static SipUri uri(JsonNode properties) {
        String text = text(properties, "uri");
        if (text == null) {
            throw new IllegalArgumentException("no \"uri\" property, such as \"sip:psap@example.org\"");
        }
        SipUri uri = SipUri.parse(text);
        if (uri == null) {
            throw new IllegalArgumentException("\"" + text + "\" is not a SIP URI, such as sip:psap@example.org");
        }
        return uri;
    }

    private static String service(JsonNode properties) {
        String text = text(properties, "service");
        String service = text == null ? "urn:service:sos" : text.toLowerCase(Locale.ROOT);
        if (!service.matches("urn:[a-z:]*service:[a-z0-9._-]+")) {
            throw new IllegalArgumentException("\"" + text + "\" is not a service URN, such as urn:service:sos.fire");
        }
        return service;
    }

    private static @Nullable String text(JsonNode properties, String name) {
        String text = GeoJson.member(properties, name)
                .asText("")
                .replaceAll("[\\h\\v]+", " ")
                .strip();
        return text.isEmpty() ? null : text;
    }
}
