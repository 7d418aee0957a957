package esrp.proxy.config;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code lost} section.
 *
 * @param boundaries the first of {@code boundaryFiles}
 */
public record LostConfig(
        @Key(doc = "The ECRFs' URLs, in order of preference.")
        List<URI> servers,

        @Nullable Path boundaries,

        @Key(doc = "Whether mappings are cached.", or = "true")
        boolean cache,

        @Key(doc = "The longest that a cached mapping stays fresh.", or = "1h", min = 1)
        Duration maxAge,

        @Key(doc = "How long a call waits for all the ECRFs together.", or = "1s", min = 1)
        Duration timeout,

        @Key(doc = "The most mappings cached.", or = "50000", min = 1)
        int maxEntries,

        @Key(doc = "The most heap that cached mappings take.", or = "48MB", min = 1, form = Key.Form.SIZE)
        long maxSize,

        @Key(
                doc = "The share of cache hits that are checked against the ECRF in the background.",
                or = "0.01",
                form = Key.Form.SHARE)
        double verify,

        @Key(
                doc = "What is asked first. With ecrf, the cache serves only when the ECRF fails.",
                or = "cache",
                i3 = "ecrf")
        First first,

        @Key(
                doc = "The operator's own map, as one GIS file or a list: the fallback, or the only source.",
                name = "boundaries",
                form = Key.Form.ONE_OR_MORE)
        List<Path> boundaryFiles) {

    public LostConfig {
        boundaries = boundaryFiles.isEmpty() ? null : boundaryFiles.get(0);
    }

    /** What a call is mapped by, while both work. */
    public enum First {
        CACHE,
        ECRF
    }

    /** With the cache first, and one hit in a hundred checked. */
    public LostConfig(
            List<URI> servers,
            @Nullable Path boundaries,
            boolean cache,
            Duration maxAge,
            Duration timeout,
            int maxEntries,
            long maxSize) {
        this(
                servers,
                boundaries,
                cache,
                maxAge,
                timeout,
                maxEntries,
                maxSize,
                0.01,
                First.CACHE,
                boundaries == null ? List.of() : List.of(boundaries));
    }
}
