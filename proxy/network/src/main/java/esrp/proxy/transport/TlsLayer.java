package esrp.proxy.transport;

import esrp.proxy.http.CertificateNames;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import java.util.List;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** Stands before Netty's TLS handler. It makes that handler only when it is needed, so a silent caller costs little. */
final class TlsLayer extends ChannelInboundHandlerAdapter {
    /** What a handshake is reckoned to hold: the JDK accepts a handshake message of 32 KB. */
    private static final int HANDSHAKE_BYTES = 48 * 1024;

    private final class Handler extends SslHandler {
        Handler(SSLEngine engine) {
            super(engine, site.handshakes());
        }

        int bufferedBytes() {
            if (!handshakeFuture().isDone()) return HANDSHAKE_BYTES;
            return internalBuffer().isReadable() ? internalBuffer().capacity() : 0;
        }
    }

    private final Site site;
    private final @Nullable Peer server;
    private @Nullable Handler handler;

    /** {@code server} is null when the proxy is the server. */
    TlsLayer(Site site, @Nullable Peer server) {
        this.site = site;
        this.server = server;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        if (server != null) {
            String name =
                    server.tlsName() != null ? server.tlsName() : site.paths().nameAt(server);
            begin(context, site.tls().sipClient().newEngine(context.alloc(), name, server.port()));
        }
        context.fireChannelActive();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object read) {
        // The handler keeps part of a record for later, which it must not do in the lane's shared buffer.
        ByteBuf shared = (ByteBuf) read;
        try {
            if (handler == null) begin(context, site.tls().server().newEngine(context.alloc()));
            context.fireChannelRead(
                    context.alloc().directBuffer(shared.readableBytes()).writeBytes(shared));
        } finally {
            shared.release();
        }
    }

    private void begin(ChannelHandlerContext context, SSLEngine engine) {
        handler = new Handler(engine);
        handler.setCloseNotifyFlushTimeoutMillis(1);
        context.pipeline().addAfter(context.name(), null, handler);
    }

    /** Memory held for an unfinished handshake or record. */
    int bufferedBytes() {
        return handler == null ? 0 : handler.bufferedBytes();
    }

    List<String> certificateNames() {
        return handler == null
                ? List.of()
                : CertificateNames.of(handler.engine().getSession());
    }
}
