package esrp.proxy.config;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code lost} section. */
public record LostConfig(
        @Key(doc = "The ECRFs' URLs, in order of preference.")
        List<URI> servers,

        @Key(doc = "A GeoJSON file of service areas: the fallback, or the only source.") @Nullable
        Path boundaries,

        @Key(doc = "Whether mappings are cached.", or = "true")
        boolean cache,

        @Key(doc = "The longest that a cached mapping stays fresh.", or = "1h", min = 1)
        Duration maxAge,

        @Key(doc = "How long all the ECRFs together may take.", or = "1s", min = 1)
        Duration timeout,

        @Key(doc = "The most mappings cached.", or = "50000", min = 1)
        int maxEntries,

        @Key(doc = "The most heap that cached mappings take.", or = "48MB", min = 1, form = Key.Form.SIZE)
        long maxSize) {}
