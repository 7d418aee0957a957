package esrp.lost.mapping;

import esrp.codec.location.Location;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A question for a {@link Mapper}.
 *
 * @param locations best first
 * @param callId with {@code incidentId}, NENA i3's identifiers, which the query then carries
 */
public record MappingRequest(
        String service,
        List<Location> locations,
        @Nullable String callId,
        @Nullable String incidentId) {

    public MappingRequest {
        service = service.toLowerCase(Locale.ROOT);
        locations = List.copyOf(locations);
    }

    public static MappingRequest of(String service, Location location) {
        return new MappingRequest(service, List.of(location), null, null);
    }
}
