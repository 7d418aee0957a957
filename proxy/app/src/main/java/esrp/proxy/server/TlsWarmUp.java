package esrp.proxy.server;

import static java.util.Objects.requireNonNull;

import esrp.proxy.config.TlsConfig;
import esrp.proxy.tls.TlsContexts;
import esrp.proxy.tls.TlsException;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslHandler;
import java.nio.file.Path;
import javax.net.ssl.SSLParameters;
import org.slf4j.LoggerFactory;

/** One handshake with itself, in memory. A JVM's first one can take most of the 500 ms that a real connection gets. */
final class TlsWarmUp {
    private static final int MAX_ROUNDS = 8;

    private TlsWarmUp() {}

    /** Says whether a handshake completed. Without a certificate there is none to make. */
    static boolean run(TlsConfig tls) {
        Path certificate = tls.certificate();
        if (certificate == null) return false;
        try (Teardown teardown = new Teardown()) {
            // These contexts trust only the certificate itself, and share no sessions with the real ones.
            TlsContexts own = TlsContexts.load(certificate, tls.key(), certificate, ClientAuth.OPTIONAL);
            SslHandler asking = own.client().newHandler(ByteBufAllocator.DEFAULT);
            SSLParameters anyName = asking.engine().getSSLParameters();
            anyName.setEndpointIdentificationAlgorithm("");
            asking.engine().setSSLParameters(anyName);
            EmbeddedChannel client = new EmbeddedChannel(asking);
            teardown.then(client::finishAndReleaseAll);
            EmbeddedChannel server =
                    new EmbeddedChannel(requireNonNull(own.server()).newHandler(ByteBufAllocator.DEFAULT));
            teardown.then(server::finishAndReleaseAll);
            for (int round = 0; round < MAX_ROUNDS; round++) {
                pass(client, server);
                pass(server, client);
            }
            return asking.handshakeFuture().isSuccess();
        } catch (TlsException | RuntimeException e) {
            LoggerFactory.getLogger(TlsWarmUp.class).debug("The handshake stopped early", e);
            return false;
        }
    }

    private static void pass(EmbeddedChannel from, EmbeddedChannel to) {
        for (Object bytes = from.readOutbound(); bytes != null; bytes = from.readOutbound()) to.writeInbound(bytes);
    }
}
