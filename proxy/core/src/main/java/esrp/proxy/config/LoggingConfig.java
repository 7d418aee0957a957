package esrp.proxy.config;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code logging} section. */
public record LoggingConfig(
        @Key(doc = "The i3 logging services, such as https://log.example/Logging. Each gets every event.")
        List<URI> services,

        @Key(doc = "The agency that events name.", or = "<name>")
        String agencyId,

        @Key(doc = "The PEM chain of the Ed448 key that signs events. Without it, they are unsigned.") @Nullable
        Path certificate,

        @Key(doc = "That Ed448 key, as PEM.") @Nullable Path key,

        @Key(
                doc = "The disk that may hold one service's undelivered events.",
                or = "256MB",
                form = Key.Form.SIZE,
                min = 1)
        long spoolSize) {

    public LoggingConfig {
        if ((certificate == null) != (key == null)) {
            throw new IllegalArgumentException("needs both certificate and key, or neither");
        }
    }
}
