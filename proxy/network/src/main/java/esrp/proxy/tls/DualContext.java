package esrp.proxy.tls;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ApplicationProtocolNegotiator;
import io.netty.handler.ssl.SslContext;
import java.util.List;
import java.util.concurrent.Callable;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSessionContext;
import org.jspecify.annotations.Nullable;

/** BoringSSL's context, and the JDK's for the peers that BoringSSL cannot serve. That one is made when first needed. */
@SuppressWarnings("deprecation") // SslContext still demands the deprecated negotiator.
abstract sealed class DualContext extends SslContext permits ClientContext, ServerContext {

    final SslContext boring;
    private final Callable<SslContext> jdkMaker;
    private @Nullable SslContext jdk;

    DualContext(SslContext boring, Callable<SslContext> jdkMaker) {
        this.boring = boring;
        this.jdkMaker = jdkMaker;
    }

    final synchronized SslContext jdk() {
        try {
            if (jdk == null) jdk = jdkMaker.call();
            return jdk;
        } catch (Exception e) {
            throw new IllegalStateException("the JDK's TLS cannot be set up", e);
        }
    }

    /** With nothing known of the peer, only the JDK is sure to choose the right cipher suite. */
    @Override
    public final SSLEngine newEngine(ByteBufAllocator allocator) {
        return jdk().newEngine(allocator);
    }

    @Override
    public final boolean isClient() {
        return boring.isClient();
    }

    @Override
    public final List<String> cipherSuites() {
        return boring.cipherSuites();
    }

    @Override
    public final ApplicationProtocolNegotiator applicationProtocolNegotiator() {
        return boring.applicationProtocolNegotiator();
    }

    @Override
    public final SSLSessionContext sessionContext() {
        return boring.sessionContext();
    }
}
