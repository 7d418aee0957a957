package esrp.proxy.tls;

import esrp.proxy.config.TlsConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * One reading of the certificate, key and trust files.
 *
 * @param client checks the server's chain and host name, and shows the certificate if there is one
 * @param sipClient the same, but a {@code sip:} URI in the certificate counts as a name too
 * @param server null without a certificate
 * @param expiry when the first certificate of the chain runs out; null without a certificate
 */
public record TlsContexts(
        SslContext client,
        SslContext sipClient,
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
        List<X509Certificate> anchors = trust == null ? null : new PemFile(trust).certificates();
        Identity identity = certificate == null ? null : Identity.load(certificate, key == null ? certificate : key);
        try {
            X509ExtendedTrustManager authorities = authorities(anchors);
            SslContext client = client(identity, authorities);
            SslContext sipClient = client(identity, new SipIdentities(authorities));
            if (identity == null) return new TlsContexts(client, sipClient, null, null);

            SslContextBuilder server = SslContextBuilder.forServer(identity.key(), identity.chain())
                    .clientAuth(clientAuth);
            Instant expiry = identity.chain().stream()
                    .map(link -> link.getNotAfter().toInstant())
                    .min(Instant::compareTo)
                    .orElseThrow();
            return new TlsContexts(client, sipClient, build(server, authorities), expiry);
        } catch (IOException | GeneralSecurityException e) {
            throw new TlsException("TLS cannot be set up: " + (e.getCause() == null ? e : e.getCause()).getMessage());
        }
    }

    private static X509ExtendedTrustManager authorities(@Nullable List<X509Certificate> anchors)
            throws IOException, GeneralSecurityException {
        KeyStore store = null;
        if (anchors != null) {
            store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (X509Certificate anchor : anchors) store.setCertificateEntry("anchor" + store.size(), anchor);
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return (X509ExtendedTrustManager) factory.getTrustManagers()[0];
    }

    private static SslContext client(@Nullable Identity identity, TrustManager trust) throws SSLException {
        SslContextBuilder client = SslContextBuilder.forClient().endpointIdentificationAlgorithm("HTTPS");
        return build(identity == null ? client : client.keyManager(identity.key(), identity.chain()), trust);
    }

    private static SslContext build(SslContextBuilder builder, TrustManager trust) throws SSLException {
        return builder.trustManager(trust)
                .protocols(PROTOCOLS)
                .sessionCacheSize(MAX_CACHED_SESSIONS)
                .build();
    }
}
