package esrp.proxy.config;

import esrp.proxy.config.Key.Form;
import java.nio.file.Path;

/** The {@code records} section. */
public record RecordsConfig(
        @Key(doc = "The file of call records.", or = "<state-dir>/calls.jsonl", restart = true)
        Path file,

        @Key(doc = "The size at which a new file is begun.", or = "100MB", min = 1, form = Form.SIZE)
        long maxSize,

        @Key(doc = "How many older files are kept.", or = "10")
        int keep) {}
