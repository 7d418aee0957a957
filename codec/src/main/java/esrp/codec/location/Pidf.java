package esrp.codec.location;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a PIDF-LO document says. It holds none of the document's buffer.
 *
 * @param locations the usable ones only, best first
 * @param method how the best location was found, such as {@code GPS}
 * @param damaged whether the XML is broken, or holds a location that could not be read
 */
public record Pidf(List<Location> locations, @Nullable String method, boolean damaged, List<ProvidedBlock> providedBy) {
    /** Whether even the best location was made up on the way (RFC 6881 SP-21, SP-23), not measured or provisioned. */
    public boolean isGuess() {
        return isGuess(method);
    }

    static boolean isGuess(@Nullable String method) {
        return "Derived".equalsIgnoreCase(method) || "Default".equalsIgnoreCase(method);
    }
}
