package esrp.lost.http;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import esrp.lost.http.HttpReply.Failure;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.concurrent.Future;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One request on its way through the pool, DNS, connecting and redirects. Runs on the client's event loop. */
final class Exchange {
    private static final int MAX_REDIRECTS = 5;
    private static final int SEE_OTHER = 303;
    private static final Set<Integer> REDIRECTS = Set.of(301, 302, SEE_OTHER, 307, 308);

    /** What an address gets when the host has a further one. */
    private static final int CONNECT_MILLIS = 250;

    private final CompletableFuture<HttpReply> reply = new CompletableFuture<>();
    private final long startNanos = System.nanoTime();
    private final HttpRequest request;
    private final EventLoop loop;
    private final Pool pool;
    private final Connector connector;
    private final HttpHeaders headers = new DefaultHttpHeaders();
    private HttpMethod method;
    private Target target;
    private @Nullable Connection connection;
    private @Nullable Future<?> deadline;
    private int redirects;
    private boolean finished;

    Exchange(HttpRequest request, Target target, EventLoop loop, Pool pool, Connector connector) {
        this.request = request;
        this.method = HttpMethod.valueOf(request.method().name());
        this.target = target;
        this.loop = loop;
        this.pool = pool;
        this.connector = connector;
    }

    CompletableFuture<HttpReply> reply() {
        return reply;
    }

    int replyLimit() {
        return request.replyLimit();
    }

    void start() {
        try {
            headers.set(HttpHeaderNames.USER_AGENT, "esrp");
            request.headers().forEach(headers::set);
        } catch (IllegalArgumentException e) {
            fail(Failure.BAD_REQUEST, "a header is not valid");
            return;
        }
        long left = request.timeout().toNanos() - (System.nanoTime() - startNanos);
        deadline = loop.schedule(this::timeOut, left, NANOSECONDS);
        pool.enter(target.origin(), this);
    }

    void proceedSoon() {
        loop.execute(this::proceed);
    }

    /** The pool has given this request its turn. */
    void proceed() {
        if (finished) {
            return;
        }
        Connection idle = pool.takeIdle(each -> each.origin().equals(target.origin()) && permits(each.address()));
        if (idle == null) {
            resolve();
        } else {
            send(idle);
        }
    }

    void answered(HttpResponse response, byte[] body) {
        connection = null;
        int status = response.status().code();
        String location = response.headers().get(HttpHeaderNames.LOCATION);
        if (location != null && REDIRECTS.contains(status)) {
            redirect(status, target.resolve(location));
        } else {
            finish(HttpReply.of(status, response.headers().get(HttpHeaderNames.CONTENT_TYPE, ""), body));
        }
    }

    void broken(Failure failure, String detail, boolean stale) {
        connection = null;
        if (stale) {
            resolve();
        } else {
            fail(failure, detail);
        }
    }

    void fail(Failure failure, String detail) {
        finish(HttpReply.failed(failure, detail));
    }

    private void resolve() {
        AllowList allow = request.allow();
        if (allow != null && !allow.mayPermit(target.origin().host())) {
            fail(Failure.NOT_ALLOWED, "");
            return;
        }
        Future<List<InetAddress>> lookUp = connector.resolve(target.origin().host());
        lookUp.addListener(done -> {
            if (lookUp.isSuccess()) {
                connect(lookUp.getNow().stream().filter(this::permits).toList());
            } else {
                fail(Failure.DNS, "");
            }
        });
    }

    private void connect(List<InetAddress> addresses) {
        if (finished || addresses.isEmpty()) {
            fail(Failure.NOT_ALLOWED, "");
            return;
        }
        boolean last = addresses.size() == 1;
        Connection attempt = new Connection(target.origin(), addresses.get(0), pool);
        connection = attempt;
        connector.connect(attempt, last ? 0 : CONNECT_MILLIS).addListener(done -> {
            if (finished) {
                attempt.close();
            } else if (done.isSuccess()) {
                send(attempt);
            } else if (last) {
                fail(Failure.CONNECT, "");
            } else {
                connect(addresses.subList(1, addresses.size()));
            }
        });
    }

    private void send(Connection open) {
        connection = open;
        HttpHeaders all = new DefaultHttpHeaders()
                .add(HttpHeaderNames.HOST, target.hostHeader())
                .add(headers);
        byte[] body = new byte[0];
        if (method.equals(HttpMethod.GET)) {
            all.remove(HttpHeaderNames.CONTENT_TYPE);
        } else {
            body = request.body();
            all.setInt(HttpHeaderNames.CONTENT_LENGTH, body.length);
        }
        open.send(
                this,
                new DefaultFullHttpRequest(
                        HttpVersion.HTTP_1_1,
                        method,
                        target.pathAndQuery(),
                        Unpooled.wrappedBuffer(body),
                        all,
                        EmptyHttpHeaders.INSTANCE));
    }

    private void redirect(int status, @Nullable Target next) {
        if (next == null) {
            fail(Failure.REDIRECT, "not an http(s) URL");
        } else if (target.origin().tls() && !next.origin().tls()) {
            fail(Failure.REDIRECT, "from https to http");
        } else if (++redirects > MAX_REDIRECTS) {
            fail(Failure.REDIRECT, "more than " + MAX_REDIRECTS);
        } else {
            if (status == SEE_OTHER) {
                method = HttpMethod.GET;
            }
            if (!next.origin().equals(target.origin())) {
                headers.remove(HttpHeaderNames.AUTHORIZATION);
            }
            pool.leave(target.origin(), this);
            target = next;
            pool.enter(next.origin(), this);
        }
    }

    private boolean permits(InetAddress address) {
        AllowList allow = request.allow();
        return allow == null || allow.permits(target.origin().host(), address);
    }

    private void timeOut() {
        fail(Failure.TIMEOUT, "");
    }

    private void finish(HttpReply outcome) {
        if (finished) {
            return;
        }
        finished = true;
        if (deadline != null) {
            deadline.cancel(false);
        }
        if (connection != null) {
            // A firewall that silently dropped this connection has dropped its idle siblings too.
            if (connection.mayBeStale()) {
                pool.closeIdle(target.origin());
            }
            connection.close();
        }
        pool.leave(target.origin(), this);
        reply.complete(outcome);
    }
}
