package esrp.proxy.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.SerializedString;
import esrp.codec.data.Purpose;
import esrp.codec.location.Circle;
import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.codec.location.Sphere;
import esrp.codec.sip.SipUri;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallEvent;
import esrp.proxy.call.Diverted;
import esrp.proxy.call.PassedOver;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import esrp.proxy.metrics.EnumCounter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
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
    private static final Map<Enum<?>, SerializedString> LABELS = new ConcurrentHashMap<>();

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
        Field.VERSION.in(json).writeNumber(VERSION);
        Field.ID.in(json).writeString(call.id());
        writeTime(json, call.startMillis());
        Field.METHOD.in(json).writeString(call.method().name());
        writeLabel(json, Field.KIND, call.kind());
        Field.SERVICE.in(json).writeString(call.service());
        writeLabel(json, Field.OUTCOME, call.outcome());
        Field.STATUS.in(json).writeNumber(call.status());
        if (call.isProvisional()) Field.PROVISIONAL.in(json).writeBoolean(true);
        Field.CALLER.in(json).writeString(call.callback());
        Field.SOURCE.in(json).writeString(call.source().host());
        Field.TRANSPORT.in(json).writeString(call.source().transport().token());
        Field.SIP_CALL_ID.in(json).writeString(call.sipCallId());
        Field.CALL_IDENTIFIER.in(json).writeString(call.callIdentifier());
        Field.INCIDENT_IDENTIFIER.in(json).writeString(call.incidentIdentifier());
        writeLabel(json, Field.LOCATION_SOURCE, call.locationSource());
        if (!call.locations().isEmpty()) {
            writeLocation(json, Field.LOCATION, call.locations().get(0));
        }
        writeLocation(json, Field.UNMAPPED_LOCATION, call.unmappedLocation());
        writePurposes(json, call.purposes());
        writeMapping(json, call);
        writeRule(json, call.rule());
        writeDiversions(json, call.diversions());
        writePassedOver(json, call.passedOver());
        writeTries(json, call);
        writeProblems(json, call);
        writeSteps(json, call);
        json.writeEndObject();
    }

    static void writeEvent(CallEvent event, JsonGenerator json) throws IOException {
        json.writeStartObject();
        writeLabel(json, Field.EVENT, event.kind());
        writeTime(json, event.millis());
        Field.SIP_CALL_ID.in(json).writeString(event.sipCallId());
        writeLocation(json, Field.LOCATION, event.location());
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
        Field.TIME.in(json).writeString(second.text + fraction / 100 + fraction / 10 % 10 + fraction % 10 + 'Z');
    }

    private static Second second(long epoch) {
        return new Second(epoch, Instant.ofEpochSecond(epoch).toString().replace('Z', '.'));
    }

    private static void writeLocation(JsonGenerator json, Field name, @Nullable Location location) throws IOException {
        if (location == null) return;
        name.in(json).writeStartObject();
        if (location instanceof Shape shape) {
            Field.SHAPE.in(json).writeString(shape.getClass().getSimpleName());
            Field.LAT.in(json).writeNumber(shape.lat());
            Field.LON.in(json).writeNumber(shape.lon());
            if (shape instanceof Circle circle) Field.RADIUS.in(json).writeNumber(circle.radius());
            if (shape instanceof Sphere sphere) Field.RADIUS.in(json).writeNumber(sphere.radius());
        } else if (location instanceof CivicAddress address) {
            Field.CIVIC.in(json).writeStartObject();
            for (Map.Entry<String, String> field : address.fields().entrySet()) {
                json.writeStringField(field.getKey(), field.getValue());
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writePurposes(JsonGenerator json, int mask) throws IOException {
        Field.PURPOSES.in(json).writeStartArray();
        for (Purpose purpose : PURPOSES) {
            if (purpose.isIn(mask)) json.writeString(purpose.label());
        }
        json.writeEndArray();
    }

    private static void writeMapping(JsonGenerator json, Call call) throws IOException {
        var source = call.mappingSource();
        var uri = call.mappedUri();
        if (source != null) {
            writeLabel(json, Field.MAPPING_SOURCE, source);
        } else {
            Field.MAPPING_SOURCE.in(json).writeString(uri != null ? "request" : "none");
        }
        if (uri != null) Field.MAPPED_URI.in(json).writeString(uri.toString());
        if (call.mappedBy() != null) Field.MAPPED_BY.in(json).writeString(call.mappedBy());
        if (call.area() != null) Field.AREA.in(json).writeString(call.area());
    }

    private static void writeDiversions(JsonGenerator json, List<Diverted> diversions) throws IOException {
        if (diversions.isEmpty()) return;
        Field.DIVERSIONS.in(json).writeStartArray();
        for (Diverted diversion : diversions) {
            json.writeStartObject();
            Field.ID.in(json).writeString(diversion.id());
            writeLabel(json, Field.BY, diversion.by());
            if (diversion.from() != null) {
                Field.FROM.in(json).writeString(diversion.from().toString());
            }
            Field.TO.in(json).writeStartArray();
            for (SipUri target : diversion.to()) json.writeString(target.toString());
            json.writeEndArray();
            Field.REASON.in(json).writeString(diversion.reason());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writePassedOver(JsonGenerator json, List<PassedOver> queues) throws IOException {
        Field.PASSED_OVER.in(json).writeStartArray();
        for (int i = 0; i < queues.size(); i++) {
            PassedOver skipped = queues.get(i);
            json.writeStartObject();
            Field.QUEUE.in(json).writeString(skipped.queue().toString());
            writeLabel(json, Field.WHY, skipped.why());
            Field.PSAP.in(json).writeString(skipped.psap().toString());
            Field.TIER.in(json).writeNumber(skipped.tier());
            Field.CALLS.in(json).writeNumber(skipped.calls());
            Field.CAPACITY.in(json).writeNumber(skipped.capacity());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeRule(JsonGenerator json, @Nullable Rule rule) throws IOException {
        if (rule == null) return;
        Field.RULE.in(json).writeStartObject();
        Field.POLICY.in(json).writeString(rule.policy());
        Field.ID.in(json).writeString(rule.id());
        json.writeEndObject();
    }

    private static void writeTries(JsonGenerator json, Call call) throws IOException {
        Field.TRIES.in(json).writeStartArray();
        for (Try attempt : call.tries()) {
            json.writeStartObject();
            Field.QUEUE.in(json).writeString(attempt.queue().toString());
            if (attempt.psap() != null) {
                Field.PSAP.in(json).writeString(attempt.psap().toString());
            }
            if (attempt.tier() > 0) Field.TIER.in(json).writeNumber(attempt.tier());
            writeLabel(json, Field.CHOICE, attempt.choice());
            writeRule(json, attempt.rule());
            writeMicros(json, Field.AT_US, 0, attempt.startNanos());
            writeLabel(json, Field.RESULT, attempt.result());
            if (attempt.status() != 0) Field.STATUS.in(json).writeNumber(attempt.status());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeProblems(JsonGenerator json, Call call) throws IOException {
        Field.PROBLEMS.in(json).writeStartArray();
        for (Call.Note note : call.notes()) {
            json.writeStartObject();
            writeLabel(json, Field.PROBLEM, note.problem());
            Field.DETAIL.in(json).writeString(note.detail());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeSteps(JsonGenerator json, Call call) throws IOException {
        long located = Math.max(0, call.locatedNanos());
        Field.STEPS_US.in(json).writeStartObject();
        writeMicros(json, Field.LOCATE, 0, call.locatedNanos());
        writeMicros(json, Field.MAP, located, call.mappedNanos());
        writeMicros(json, Field.SELECT, Math.max(located, call.mappedNanos()), call.forwardedNanos());
        writeMicros(json, Field.ANSWER, call.forwardedNanos(), call.endedNanos());
        json.writeEndObject();
        writeMicros(json, Field.ROUTING_US, 0, call.forwardedNanos());
        writeMicros(json, Field.TOTAL_US, 0, call.endedNanos());
    }

    /** Writes nothing for a step that did not happen. */
    private static void writeMicros(JsonGenerator json, Field field, long fromNanos, long toNanos) throws IOException {
        if (fromNanos >= 0 && toNanos >= 0) field.in(json).writeNumber(Math.max(0, toNanos / 1000 - fromNanos / 1000));
    }

    private static void writeLabel(JsonGenerator json, Field field, Enum<?> value) throws IOException {
        field.in(json).writeString(label(value));
    }

    private static SerializedString label(Enum<?> value) {
        return LABELS.computeIfAbsent(value, unseen -> new SerializedString(EnumCounter.label(unseen)));
    }
}
