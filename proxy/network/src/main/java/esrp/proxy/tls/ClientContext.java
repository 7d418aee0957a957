package esrp.proxy.tls;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ApplicationProtocolNegotiator;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import java.security.cert.CertificateException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSessionContext;
import org.jspecify.annotations.Nullable;

/**
 * BoringSSL, with the JDK for a server that BoringSSL cannot agree with. It does not offer P-521 or EdDSA signatures,
 * or finite-field Diffie-Hellman, and the JDK does.
 */
@SuppressWarnings("deprecation") // SslContext still demands the deprecated negotiator.
final class ClientContext extends SslContext {
    /** Past it, the servers are forgotten and learnt afresh. */
    private static final int MAX_SERVERS = 1024;

    private final SslContext boring;
    private final Callable<SslContext> jdkMaker;
    private final Set<String> needJdk = ConcurrentHashMap.newKeySet();
    private @Nullable SslContext jdk;

    ClientContext(SslContext boring, Callable<SslContext> jdkMaker) {
        this.boring = boring;
        this.jdkMaker = jdkMaker;
    }

    /** If this handshake fails for any reason but a bad certificate, the server's next one uses the other library. */
    void learnFrom(SslHandler handler) {
        String server = handler.engine().getPeerHost() + " " + handler.engine().getPeerPort();
        boolean byJdk = needJdk.contains(server);
        handler.handshakeFuture().addListener(done -> {
            if (!isDisagreement(done.cause())) return;
            if (needJdk.size() >= MAX_SERVERS) needJdk.clear();
            if (byJdk) {
                needJdk.remove(server);
            } else {
                needJdk.add(server);
            }
        });
    }

    private static boolean isDisagreement(@Nullable Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException || cause instanceof SslHandshakeTimeoutException) return false;
        }
        return failure instanceof SSLHandshakeException;
    }

    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator, String host, int port) {
        return (needJdk.contains(host + " " + port) ? jdk() : boring).newEngine(allocator, host, port);
    }

    @Override
    protected SslHandler newHandler(
            ByteBufAllocator allocator, String host, int port, boolean startTls, Executor tasks) {
        SslHandler handler = super.newHandler(allocator, host, port, startTls, tasks);
        learnFrom(handler);
        return handler;
    }

    private synchronized SslContext jdk() {
        try {
            if (jdk == null) jdk = jdkMaker.call();
            return jdk;
        } catch (Exception unusable) {
            return boring;
        }
    }

    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator) {
        return boring.newEngine(allocator);
    }

    @Override
    public boolean isClient() {
        return true;
    }

    @Override
    public List<String> cipherSuites() {
        return boring.cipherSuites();
    }

    @Override
    public ApplicationProtocolNegotiator applicationProtocolNegotiator() {
        return boring.applicationProtocolNegotiator();
    }

    @Override
    public SSLSessionContext sessionContext() {
        return boring.sessionContext();
    }
}
