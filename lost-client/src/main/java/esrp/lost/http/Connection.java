package esrp.lost.http;

import static java.util.concurrent.TimeUnit.SECONDS;

import esrp.lost.http.HttpReply.Failure;
import esrp.lost.http.Target.Origin;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.concurrent.Future;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.util.Objects;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One connection, which reads the reply for one exchange at a time. */
final class Connection extends SimpleChannelInboundHandler<HttpObject> {
    private static final int IDLE_SECONDS = 55;

    private final Origin origin;
    private final InetAddress address;
    private final Pool pool;
    private final long generation;
    private @Nullable Channel channel;
    private @Nullable Exchange exchange;
    private @Nullable HttpResponse head;
    private @Nullable Future<?> idleTimer;
    private ByteArrayOutputStream body = new ByteArrayOutputStream(0);
    private boolean reused;

    Connection(Origin origin, InetAddress address, Pool pool) {
        this.origin = origin;
        this.address = address;
        this.pool = pool;
        this.generation = pool.generation();
    }

    Origin origin() {
        return origin;
    }

    InetAddress address() {
        return address;
    }

    long generation() {
        return generation;
    }

    boolean isOpen() {
        return channel != null && channel.isActive();
    }

    /** Whether the server may have dropped this connection while it was idle, so that it never saw the request. */
    boolean mayBeStale() {
        return reused && head == null;
    }

    /** Takes the request's buffer. */
    void send(Exchange owner, FullHttpRequest request) {
        stopIdleTimer();
        exchange = owner;
        head = null;
        Objects.requireNonNull(channel)
                .writeAndFlush(request)
                .addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
    }

    void rest() {
        reused = true;
        idleTimer = Objects.requireNonNull(channel).eventLoop().schedule(this::close, IDLE_SECONDS, SECONDS);
    }

    /** The exchange, if there is one, hears no more. */
    void close() {
        stopIdleTimer();
        exchange = null;
        takeBody();
        if (channel != null) {
            channel.close();
        }
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        channel = context.channel();
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
        Exchange owner = exchange;
        if (owner == null || part.decoderResult().isFailure()) {
            broken(Failure.MALFORMED, "");
            return;
        }
        if (part instanceof HttpResponse response) {
            head = response;
            if (HttpUtil.getContentLength(response, 0L) > owner.replyLimit()) {
                broken(Failure.TOO_LARGE, "");
                return;
            }
        }
        if (part instanceof HttpContent content && append(content, owner) && part instanceof LastHttpContent) {
            deliver(owner, Objects.requireNonNull(head));
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        broken(Failure.CLOSED, "");
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable error) {
        Throwable cause = error.getCause() instanceof SSLException wrapped ? wrapped : error;
        if (cause instanceof SSLException && !reused) {
            // Netty's message for a plain-text reply is a dump of that reply.
            broken(Failure.TLS, String.valueOf(cause.getMessage()).replaceFirst("(?s): [0-9a-f]{16}.*", ""));
        } else {
            broken(Failure.CLOSED, "");
        }
    }

    private boolean append(HttpContent content, Exchange owner) {
        int more = content.content().readableBytes();
        if (more > owner.replyLimit() - body.size()) {
            broken(Failure.TOO_LARGE, "");
            return false;
        }
        if (!pool.reserve(more, body.size() + more)) {
            broken(Failure.OVERLOADED, "");
            return false;
        }
        body.writeBytes(ByteBufUtil.getBytes(content.content()));
        return true;
    }

    private void deliver(Exchange owner, HttpResponse response) {
        byte[] bytes = takeBody().toByteArray();
        if (response.status().codeClass() == HttpStatusClass.INFORMATIONAL) {
            return;
        }
        exchange = null;
        if (HttpUtil.isKeepAlive(response) && isOpen()) {
            pool.keep(this);
        } else {
            close();
        }
        owner.answered(response, bytes);
    }

    private void broken(Failure failure, String detail) {
        Exchange owner = exchange;
        close();
        if (owner != null) {
            owner.broken(failure, detail, failure == Failure.CLOSED && mayBeStale());
        }
    }

    private ByteArrayOutputStream takeBody() {
        ByteArrayOutputStream taken = body;
        pool.release(taken.size());
        body = new ByteArrayOutputStream(0);
        return taken;
    }

    private void stopIdleTimer() {
        if (idleTimer != null) {
            idleTimer.cancel(false);
            idleTimer = null;
        }
    }
}
