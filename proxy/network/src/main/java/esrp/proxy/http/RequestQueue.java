package esrp.proxy.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection's requests, answered one at a time and in order. */
final class RequestQueue extends SimpleChannelInboundHandler<FullHttpRequest> {
    private static final Logger LOG = LoggerFactory.getLogger(RequestQueue.class);

    /** A client that sends more requests than this without reading their answers is cut off. */
    private static final int MAX_PIPELINED = 8;

    private static final Response BAD_REQUEST =
            Response.text(400, "Bad request\n").withHeader("Connection", "close");

    private final Handler handler;
    private final HttpConnections connections;
    private final HttpMetrics metrics;
    private CompletableFuture<?> lastAnswer = completedFuture(null);
    private int unanswered;

    RequestQueue(Handler handler, HttpConnections connections, HttpMetrics metrics) {
        this.handler = handler;
        this.connections = connections;
        this.metrics = metrics;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest message) {
        if (++unanswered > MAX_PIPELINED) {
            context.close();
            return;
        }
        connections.progressed(context.channel());
        Request request = read(context, message);
        lastAnswer = lastAnswer
                .thenCompose(sent -> request == null ? completedFuture(BAD_REQUEST) : handler.handle(request))
                .thenApply(RequestQueue::encode)
                .exceptionally(RequestQueue::failure)
                .thenComposeAsync(response -> send(context, response), context.executor());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        LOG.debug("Closing an HTTP connection: {}", cause.getClass().getName());
        context.close();
    }

    /** Completes once the response has left; never, if the client has gone. */
    private CompletableFuture<Boolean> send(ChannelHandlerContext context, FullHttpResponse response) {
        metrics.responded(response.status().code());
        CompletableFuture<Boolean> sent = new CompletableFuture<>();
        context.writeAndFlush(response).addListener(write -> {
            if (write.isSuccess()) {
                unanswered--;
                connections.progressed(context.channel());
                sent.complete(true);
            } else {
                context.close();
            }
        });
        return sent;
    }

    private static @Nullable Request read(ChannelHandlerContext context, FullHttpRequest message) {
        if (message.decoderResult().isFailure()) return null;
        SslHandler tls = context.pipeline().get(SslHandler.class);
        try {
            // RFC 9112 §3.2.2: the target may be a whole URL.
            QueryStringDecoder target = message.uri().startsWith("/")
                    ? new QueryStringDecoder(message.uri())
                    : new QueryStringDecoder(URI.create(message.uri()));
            return new Request(
                    message.method().name(),
                    target.path(),
                    target.rawPath(),
                    target.parameters(),
                    Map.of(),
                    message.headers(),
                    ByteBufUtil.getBytes(message.content()),
                    (InetSocketAddress) context.channel().remoteAddress(),
                    tls == null ? List.of() : CertificateNames.of(tls.engine().getSession()));
        } catch (IllegalArgumentException badEscape) {
            return null;
        }
    }

    private static FullHttpResponse encode(Response response) {
        FullHttpResponse encoded = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.valueOf(response.status()),
                Unpooled.wrappedBuffer(response.body()));
        response.headers().forEach(encoded.headers()::set);
        encoded.headers().set("X-Content-Type-Options", "nosniff");
        if (!encoded.headers().contains(HttpHeaderNames.CACHE_CONTROL)) {
            encoded.headers().set(HttpHeaderNames.CACHE_CONTROL, "no-store");
        }
        HttpUtil.setContentLength(encoded, response.body().length);
        return encoded;
    }

    private static FullHttpResponse failure(Throwable cause) {
        LOG.error("An HTTP handler failed", cause);
        return encode(Response.text(500, "Internal error\n"));
    }
}
