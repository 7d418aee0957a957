package esrp.proxy.config;

import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The {@code dequeue} section. */
public record DequeueConfig(
        @Key(doc = "Where DequeueRegistration is served. Without it, it is not.") @Nullable
        InetSocketAddress listen,

        @Key(doc = "Whether it is served over TLS, with tls.certificate.", or = "false")
        boolean https,

        @Key(doc = "The longest that a registration lasts without being renewed.", or = "1h", min = 1000)
        Duration maxExpiry) {}
