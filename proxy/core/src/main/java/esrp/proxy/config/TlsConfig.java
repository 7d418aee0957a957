package esrp.proxy.config;

import java.nio.file.Path;
import java.util.List;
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

        @Key(doc = "Never retry without TLS.", or = "false") boolean required,

        @Key(
                doc = "The only cipher suites allowed, best first, by IANA's or OpenSSL's names.",
                i3 = "[TLS_AES_256_GCM_SHA384, TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,"
                        + " TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384]")
        List<String> ciphers,

        @Key(doc = "Files of revocation lists, PEM or DER. A certificate that is on one is refused.")
        List<Path> crl) {

    /** With the usual cipher suites, and no revocation list. */
    public TlsConfig(
            @Nullable Path certificate,
            @Nullable Path key,
            @Nullable Path trust,
            ClientAuth clientAuth,
            boolean required) {
        this(certificate, key, trust, clientAuth, required, List.of(), List.of());
    }

    /** What is asked of a TLS client. */
    public enum ClientAuth {
        NONE,
        OPTIONAL,
        REQUIRED
    }
}
