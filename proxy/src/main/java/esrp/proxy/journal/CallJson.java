package esrp.proxy.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import esrp.codec.data.Purpose;
import esrp.codec.location.Circle;
import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.codec.location.Sphere;
import esrp.proxy.call.Call;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import esrp.proxy.metrics.EnumCounter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A call's record, as docs/records.md describes it. Any thread may use this. */
public final class CallJson {
    private static final int VERSION = 1;

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build();
    private static final Purpose[] PURPOSES = Purpose.values();
    private static final Map<Enum<?>, String> LABELS = new ConcurrentHashMap<>();

    /** The last second that was written, as text up to its decimal point. */
    private record Second(long epoch, String text) {}

    private static volatile Second lastSecond = second(0);

    private CallJson() {}

    /** The record as one line, without a line end. */
    public static String text(Call call) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(1024);
        try (JsonGenerator json = generator(out)) {
            write(call, json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8);
    }

    /** The record as the next value of a larger document. */
    public static void write(Call call, JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeNumberField("version", VERSION);
        json.writeStringField("id", call.id());
        writeTime(json, call.startMillis());
        json.writeStringField("method", call.method().name());
        writeLabel(json, "kind", call.kind());
        json.writeStringField("service", call.service());
        writeLabel(json, "outcome", call.outcome());
        json.writeNumberField("status", call.status());
        json.writeStringField("caller", call.caller());
        json.writeStringField("source", call.source().host());
        json.writeStringField("transport", call.source().transport().token());
        json.writeStringField("sip_call_id", call.sipCallId());
        json.writeStringField("call_identifier", call.callIdentifier());
        json.writeStringField("incident_identifier", call.incidentIdentifier());
        writeLabel(json, "location_source", call.locationSource());
        if (!call.locations().isEmpty()) writeLocation(json, call.locations().get(0));
        writePurposes(json, call.purposes());
        writeMapping(json, call);
        writeRule(json, call.rule());
        writeTries(json, call);
        writeProblems(json, call);
        writeSteps(json, call);
        json.writeEndObject();
    }

    /** A generator that puts nothing between records. */
    static JsonGenerator generator(OutputStream out) throws IOException {
        return FACTORY.createGenerator(out).setRootValueSeparator(null);
    }

    private static void writeTime(JsonGenerator json, long millis) throws IOException {
        Second second = lastSecond;
        if (second.epoch != Math.floorDiv(millis, 1000)) {
            second = second(Math.floorDiv(millis, 1000));
            lastSecond = second;
        }
        int fraction = Math.floorMod(millis, 1000);
        json.writeStringField("time", second.text + fraction / 100 + fraction / 10 % 10 + fraction % 10 + 'Z');
    }

    private static Second second(long epoch) {
        return new Second(epoch, Instant.ofEpochSecond(epoch).toString().replace('Z', '.'));
    }

    private static void writeLocation(JsonGenerator json, Location location) throws IOException {
        json.writeObjectFieldStart("location");
        if (location instanceof Shape shape) {
            json.writeStringField("shape", shape.getClass().getSimpleName());
            json.writeNumberField("lat", shape.lat());
            json.writeNumberField("lon", shape.lon());
            if (shape instanceof Circle circle) json.writeNumberField("radius", circle.radius());
            if (shape instanceof Sphere sphere) json.writeNumberField("radius", sphere.radius());
        } else if (location instanceof CivicAddress address) {
            json.writeObjectFieldStart("civic");
            for (Map.Entry<String, String> field : address.fields().entrySet()) {
                json.writeStringField(field.getKey(), field.getValue());
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writePurposes(JsonGenerator json, int mask) throws IOException {
        json.writeArrayFieldStart("purposes");
        for (Purpose purpose : PURPOSES) {
            if (purpose.isIn(mask)) json.writeString(purpose.label());
        }
        json.writeEndArray();
    }

    private static void writeMapping(JsonGenerator json, Call call) throws IOException {
        var source = call.mappingSource();
        var uri = call.mappedUri();
        json.writeStringField("mapping_source", source != null ? label(source) : uri != null ? "request" : "none");
        if (uri != null) json.writeStringField("mapped_uri", uri.toString());
    }

    private static void writeRule(JsonGenerator json, @Nullable Rule rule) throws IOException {
        if (rule == null) return;
        json.writeObjectFieldStart("rule");
        json.writeStringField("policy", rule.policy());
        json.writeStringField("id", rule.id());
        json.writeEndObject();
    }

    private static void writeTries(JsonGenerator json, Call call) throws IOException {
        json.writeArrayFieldStart("tries");
        for (Try attempt : call.tries()) {
            json.writeStartObject();
            json.writeStringField("queue", attempt.queue().toString());
            writeLabel(json, "choice", attempt.choice());
            writeRule(json, attempt.rule());
            writeMicros(json, "at_us", 0, attempt.startNanos());
            writeLabel(json, "result", attempt.result());
            if (attempt.status() != 0) json.writeNumberField("status", attempt.status());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeProblems(JsonGenerator json, Call call) throws IOException {
        json.writeArrayFieldStart("problems");
        for (Call.Note note : call.notes()) {
            json.writeStartObject();
            writeLabel(json, "problem", note.problem());
            json.writeStringField("detail", note.detail());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeSteps(JsonGenerator json, Call call) throws IOException {
        long located = Math.max(0, call.locatedNanos());
        json.writeObjectFieldStart("steps_us");
        writeMicros(json, "locate", 0, call.locatedNanos());
        writeMicros(json, "map", located, call.mappedNanos());
        writeMicros(json, "select", Math.max(located, call.mappedNanos()), call.forwardedNanos());
        writeMicros(json, "answer", call.forwardedNanos(), call.endedNanos());
        json.writeEndObject();
        writeMicros(json, "routing_us", 0, call.forwardedNanos());
        writeMicros(json, "total_us", 0, call.endedNanos());
    }

    /** Writes nothing for a step that did not happen. */
    private static void writeMicros(JsonGenerator json, String name, long fromNanos, long toNanos) throws IOException {
        if (fromNanos >= 0 && toNanos >= 0) json.writeNumberField(name, toNanos / 1000 - fromNanos / 1000);
    }

    private static void writeLabel(JsonGenerator json, String name, Enum<?> value) throws IOException {
        json.writeStringField(name, label(value));
    }

    private static String label(Enum<?> value) {
        return LABELS.computeIfAbsent(value, EnumCounter::label);
    }
}
