package esrp.proxy.config;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The {@code tls} section. */
public record TlsConfig(
        @Key(doc = "A PEM file with this proxy's certificate, then its chain.") @Nullable
        Path certificate,

        @Key(doc = "A PEM file with the certificate's private key, if that is not in the same file.") @Nullable
        Path key,

        @Key(doc = "A PEM file of trusted authorities. Without it, Java's are used.") @Nullable
        Path trust,

        @Key(doc = "Whether senders are asked for a certificate.", or = "optional")
        ClientAuth clientAuth,

        @Key(doc = "Never retry without TLS.", or = "false") boolean required) {

    /** What is asked of a TLS client. */
    public enum ClientAuth {
        NONE,
        OPTIONAL,
        REQUIRED
    }
}
