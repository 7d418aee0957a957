package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Point;
import esrp.codec.location.Shape;
import esrp.lost.protocol.LostReply;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The forms in which one question is put to one server: the service's other names, and the centre of a shape. */
final class Wording {
    private static final String NOT_FOUND = "notFound";
    private static final String NOT_IMPLEMENTED = "serviceNotImplemented";

    /** The errors of RFC 5222 §13.1 with which servers refuse a shape that they cannot read. */
    private static final Set<String> SHAPE_REFUSED =
            Set.of("locationInvalid", "locationProfileUnrecognized", "SRSInvalid", "badRequest");

    private final String asked;
    private final Map<String, String> knownNames;
    private final List<String> names;
    private int name;
    private Location location;
    private @Nullable String denial;

    /** @param knownNames for each service that has several names, the one that this server last mapped */
    Wording(Question question, Map<String, String> knownNames) {
        this.asked = question.service();
        this.knownNames = knownNames;
        this.location = question.location();
        List<String> synonyms = ServiceNames.synonyms(asked);
        String known = knownNames.getOrDefault(asked, asked);
        // A server that knows sos by the IETF's name is not asked for NENA's names of the test service.
        boolean ietfOnly =
                asked.equals(ServiceNames.TEST_SOS) && ServiceNames.SOS.equals(knownNames.get(ServiceNames.SOS));
        this.names = known.equals(asked)
                ? synonyms.subList(0, ietfOnly ? 1 : synonyms.size())
                : Stream.concat(Stream.of(known), synonyms.stream()).distinct().toList();
    }

    String service() {
        return names.get(name);
    }

    Location location() {
        return location;
    }

    /** The error with which the server has said that it has no mapping there, if it has. */
    @Nullable
    String denial() {
        return denial;
    }

    void onAccepted() {
        if (names.size() > 1 && ServiceNames.isRegistered(asked)) knownNames.put(asked, service());
    }

    /** Moves to the next form, if there is one that may escape this reply's errors. */
    boolean reword(LostReply reply) {
        List<String> errors = reply.kind() == LostReply.Kind.ERRORS ? reply.notes() : List.of();
        if (location instanceof Shape shape
                && !(shape instanceof Point)
                && errors.stream().anyMatch(SHAPE_REFUSED::contains)) {
            location = Point.of(shape.lat(), shape.lon());
            return true;
        } else if (!reply.saysNoMapping() || errors.contains("locationInvalid")) {
            return false;
        }
        denial = errors.contains(NOT_FOUND) ? NOT_FOUND : denial;
        // Some servers say notFound of a name that they do not know, which shows only until one name has been mapped.
        if (name + 1 < names.size() && (denial == null || name == 0 && !knownNames.containsKey(asked))) {
            name++;
            return true;
        }
        denial = denial == null ? NOT_IMPLEMENTED : denial;
        return false;
    }
}
