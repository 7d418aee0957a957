package esrp.proxy.tls;

import esrp.proxy.config.TlsConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One reading of the certificate, key and trust files.
 *
 * @param client checks the server's chain and host name, and shows the certificate if there is one
 * @param server null without a certificate
 * @param expiry when the first certificate of the chain runs out; null without a certificate
 */
public record TlsContexts(
        SslContext client,
        @Nullable SslContext server,
        @Nullable Instant expiry) {
    private static final String[] PROTOCOLS = {"TLSv1.3", "TLSv1.2"};
    /** Bounds the memory that strangers' handshakes can leave behind. */
    private static final int MAX_CACHED_SESSIONS = 1000;

    /** No certificate, and the JDK's own list of authorities. */
    public static TlsContexts none() {
        try {
            return load(null, null, null, ClientAuth.NONE);
        } catch (TlsException e) {
            throw new IllegalStateException(e);
        }
    }

    public static TlsContexts load(TlsConfig config) throws TlsException {
        ClientAuth clientAuth = switch (config.clientAuth()) {
            case NONE -> ClientAuth.NONE;
            case OPTIONAL -> ClientAuth.OPTIONAL;
            case REQUIRED -> ClientAuth.REQUIRE;
        };
        return load(config.certificate(), config.key(), config.trust(), clientAuth);
    }

    /**
     * Reads the files. It waits for the disk, so it is never called on a lane.
     *
     * @param key null if the key is in the certificate's file
     * @param trust the only authorities to believe, or null for the JDK's own list
     */
    public static TlsContexts load(
            @Nullable Path certificate, @Nullable Path key, @Nullable Path trust, ClientAuth clientAuth)
            throws TlsException {
        if (certificate == null && key != null) throw new TlsException(key, "a key needs a certificate");
        List<X509Certificate> authorities = trust == null ? null : new PemFile(trust).certificates();
        try {
            SslContextBuilder client = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
            if (certificate == null) return new TlsContexts(build(client, authorities), null, null);
            Identity identity = Identity.load(certificate, key == null ? certificate : key);
            client.keyManager(identity.key(), identity.chain());
            SslContextBuilder server = SslContextBuilder.forServer(identity.key(), identity.chain())
                    .clientAuth(clientAuth);
            Instant expiry = identity.chain().stream()
                    .map(link -> link.getNotAfter().toInstant())
                    .min(Instant::compareTo)
                    .orElseThrow();
            return new TlsContexts(build(client, authorities), build(server, authorities), expiry);
        } catch (SSLException e) {
            throw new TlsException("TLS cannot be set up: " + (e.getCause() == null ? e : e.getCause()).getMessage());
        }
    }

    private static SslContext build(SslContextBuilder builder, @Nullable List<X509Certificate> authorities)
            throws SSLException {
        if (authorities != null) builder.trustManager(authorities);
        return builder.protocols(PROTOCOLS)
                .sessionCacheSize(MAX_CACHED_SESSIONS)
                .build();
    }
}
