package esrp.proxy.config;

import esrp.proxy.config.Key.Form;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The {@code records} section. */
public record RecordsConfig(
        @Key(doc = "The file of call records.", or = "<state-dir>/calls.jsonl", restart = true)
        Path file,

        @Key(doc = "The size at which a new file is begun.", or = "100MB", min = 1, form = Form.SIZE)
        long maxSize,

        @Key(doc = "How many older files are kept.", or = "10")
        int keep,

        @Key(doc = "The age at which a record is deleted. Without it, only size counts.", min = 1000) @Nullable
        Duration maxAge) {
    /** With no {@code maxAge}. */
    public RecordsConfig(Path file, long maxSize, int keep) {
        this(file, maxSize, keep, null);
    }
}
