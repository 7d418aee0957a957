package esrp.lost.held;

import esrp.codec.location.Pidf;
import org.jspecify.annotations.Nullable;

/**
 * What a location server gave.
 *
 * @param pidf null unless it holds a usable location
 * @param locationUri the server's own reference to the location, if it gave one; safe to write into a header
 * @param document the PIDF-LO as a document of its own; empty when {@code pidf} is null
 * @param problem why {@code pidf} is null; it holds neither the caller's identity nor a place
 */
public record LocationAnswer(
        @Nullable Pidf pidf,
        @Nullable String locationUri,
        byte[] document,
        @Nullable String problem) {

    public static LocationAnswer failed(String problem) {
        return new LocationAnswer(null, null, new byte[0], problem);
    }
}
