package esrp.proxy.config;

import esrp.proxy.config.Key.Form;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The {@code traces} section. */
public record TracesConfig(
        @Key(doc = "The most disk space that traces take; 0 keeps none.", or = "1GB", form = Form.SIZE)
        long maxSize,

        @Key(doc = "The age at which a trace is deleted.", or = "30d", min = 1000)
        Duration maxAge,

        @Key(doc = "The most new calls that are traced in a second.", or = "100", max = 10_000)
        int callsPerSecond,

        @Key(doc = "The capture agent's number, by which Homer tells this node from others.", or = "2001")
        int hepId,

        @Key(doc = "The password that the HEP collector expects.", form = Form.PASSWORD) @Nullable
        String hepPassword) {}
