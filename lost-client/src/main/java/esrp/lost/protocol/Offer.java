package esrp.lost.protocol;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One {@code <mapping>} as a server sent it. Text that was missing is empty.
 *
 * @param boundaryUnusable whether a boundary was sent and nothing of it could be used
 */
public record Offer(
        String service,
        List<String> uris,
        String displayName,
        String serviceNumber,
        String source,
        String sourceId,
        String expires,
        Boundary boundary,
        boolean boundaryUnusable,
        @Nullable Reference reference,
        String lastUpdated) {

    /** With no {@code lastUpdated}. */
    public Offer(
            String service,
            List<String> uris,
            String displayName,
            String serviceNumber,
            String source,
            String sourceId,
            String expires,
            Boundary boundary,
            boolean boundaryUnusable,
            @Nullable Reference reference) {
        this(
                service,
                uris,
                displayName,
                serviceNumber,
                source,
                sourceId,
                expires,
                boundary,
                boundaryUnusable,
                reference,
                "");
    }

    /** RFC 5222 §5.6: the key changes whenever the boundary does. */
    public record Reference(String source, String key) {}
}
