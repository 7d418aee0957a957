package esrp.proxy.server;

import esrp.lost.http.Http;
import esrp.lost.http.HttpReply;
import esrp.lost.http.HttpRequest;
import esrp.lost.http.PooledHttp;
import esrp.proxy.config.Config;
import esrp.proxy.dns.Dns;
import esrp.proxy.lane.Io;
import esrp.proxy.lane.Lanes;
import esrp.proxy.tls.Tls;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.URI;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The proxy's HTTP clients. Each lane has one, so that a call's look-up stays on its thread. LoST has one beside the
 * lanes, since its replies can be large, and log events have a thread of their own that calls never wait behind.
 */
final class HttpClients implements Http {
    final PooledHttp shared;

    final Http logging;

    /** Null without a logging service. */
    final @Nullable EventLoopGroup loggingLoop;

    private final Map<Thread, PooledHttp> ofLanes = new IdentityHashMap<>();
    private final List<PooledHttp> all = new ArrayList<>();

    HttpClients(EventLoopGroup loop, Lanes lanes, Dns dns, Config config, Tls tls, Teardown teardown) {
        SslContext context = tls.httpClient();
        shared = teardown.add(new PooledHttp(loop, dns.hosts(), context));
        all.add(shared);
        ExecutorService certificates = Executors.newSingleThreadExecutor(new DefaultThreadFactory("esrp-https", true));
        teardown.then(certificates::shutdown);
        for (int i = 0; i < lanes.count(); i++) {
            EventLoop lane = lanes.get(i).loop();
            PooledHttp client = new PooledHttp(lane, dns.hosts(), context);
            client.shakeHandsOn(certificates);
            ofLanes.put(lane.submit(Thread::currentThread).syncUninterruptibly().getNow(), client);
            all.add(client);
        }
        if (config.logging().services().isEmpty()) {
            logging = shared;
            loggingLoop = null;
        } else {
            EventLoopGroup background = newLoop("esrp-log-http", teardown);
            loggingLoop = background;
            background.execute(() -> Thread.currentThread().setPriority(Thread.MIN_PRIORITY));
            PooledHttp own = teardown.add(new PooledHttp(background, dns.hosts(), context));
            all.add(own);
            logging = own;
        }
    }

    static EventLoopGroup newLoop(String name, Teardown teardown) {
        EventLoopGroup loop = new MultiThreadIoEventLoopGroup(
                1, new DefaultThreadFactory(name, true), Io.best().handlers());
        teardown.then(() -> loop.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(3, TimeUnit.SECONDS));
        return loop;
    }

    @Override
    public CompletableFuture<HttpReply> send(HttpRequest request) {
        return ofLanes.getOrDefault(Thread.currentThread(), shared).send(request);
    }

    /** Keeps connections open to the configured servers, and renews them one by one if the certificates have changed. */
    void follow(Config config, Tls tls) {
        all.forEach(client -> client.renewTls(tls.httpClient()));
        shared.keepWarm(config.lost().servers().stream().map(URI::toString).toList());
        List<String> lis =
                Stream.ofNullable(config.location().lis()).map(URI::toString).toList();
        ofLanes.values().forEach(client -> client.keepWarm(lis));
    }

    /** For the lanes' clients, while the lanes still run. */
    void closeOnLanes() {
        ofLanes.values().forEach(PooledHttp::close);
    }

    void register(MeterRegistry registry) {
        Gauge.builder("esrp.http.client.requests", () -> sum(PooledHttp::active))
                .description("The proxy's own HTTP requests under way.")
                .register(registry);
        FunctionCounter.builder("esrp.http.client.shed", this, clients -> clients.sum(PooledHttp::shed))
                .description("The proxy's own HTTP requests that a limit failed.")
                .register(registry);
        FunctionCounter.builder("esrp.http.client.connections.opened", this, clients -> clients.sum(PooledHttp::opened))
                .description("Connections that the proxy has opened to HTTP servers.")
                .register(registry);
    }

    private long sum(ToLongFunction<PooledHttp> figure) {
        return all.stream().mapToLong(figure).sum();
    }
}
