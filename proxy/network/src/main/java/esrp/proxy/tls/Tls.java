package esrp.proxy.tls;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.time.Instant;

/** The contexts in force. Ask for one at each new connection, from any thread, so that a reload reaches it. */
public final class Tls {
    private volatile TlsContexts contexts;

    public Tls(TlsContexts contexts, MeterRegistry registry) {
        this.contexts = contexts;
        Gauge.builder("esrp.tls.certificate.expiry.timestamp", this, Tls::expirySeconds)
                .description("When the proxy's certificate chain runs out, as Unix time; +Inf with no certificate")
                .baseUnit("seconds")
                .strongReference(true)
                .register(registry);
    }

    /** New connections use these contexts. Open ones carry on as they are. If nothing has changed, sessions are kept. */
    public void swap(TlsContexts next) {
        if (next.fingerprint().isEmpty() || !next.fingerprint().equals(contexts.fingerprint())) contexts = next;
    }

    /** Lets a client context try another way next time, if this handshake with one of its engines fails. */
    public static void learnFrom(SslContext client, SslHandler handler) {
        if (client instanceof ClientContext choosing) choosing.learnFrom(handler);
    }

    public boolean hasCertificate() {
        return contexts.server() != null;
    }

    public SslContext client() {
        return contexts.client();
    }

    public SslContext httpClient() {
        return contexts.httpClient();
    }

    public SslContext sipClient() {
        return contexts.sipClient();
    }

    /** @throws IllegalStateException without a certificate */
    public SslContext server() {
        SslContext server = contexts.server();
        if (server == null) throw new IllegalStateException("tls.certificate is not set");
        return server;
    }

    /** Runs the handshake's code once, as far as it will go, so that the first real one is quick. */
    public void warmUp(String ownName) {
        Rehearsal.shakeHands(sipClient(), server(), ownName);
    }

    private double expirySeconds() {
        Instant expiry = contexts.expiry();
        return expiry == null ? Double.POSITIVE_INFINITY : expiry.getEpochSecond();
    }
}
