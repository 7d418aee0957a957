package esrp.lost.testing;

import esrp.lost.http.PooledHttp;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.resolver.InetNameResolver;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.Promise;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** An event loop with clients and servers on it. Every name under {@code .test} is loopback, and no other exists. */
public final class Loopback implements AutoCloseable {
    public final EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    public final List<String> lookedUp = new CopyOnWriteArrayList<>();

    private final InetNameResolver resolver = new InetNameResolver(group.next()) {
        @Override
        protected void doResolve(String host, Promise<InetAddress> promise) {
            promise.setFailure(new UnsupportedOperationException());
        }

        @Override
        protected void doResolveAll(String host, Promise<List<InetAddress>> promise) {
            lookedUp.add(host);
            if (host.equals("two-addresses.test")) {
                promise.setSuccess(List.of(NetUtil.LOCALHOST6, NetUtil.LOCALHOST4));
            } else if (host.equals("pair.test")) {
                promise.setSuccess(List.of(address("127.0.0.2"), NetUtil.LOCALHOST4));
            } else if (!host.endsWith(".test")) {
                promise.setFailure(new UnknownHostException(host));
            } else if (!host.equals("silent-dns.test")) {
                promise.setSuccess(List.of(NetUtil.LOCALHOST4));
            }
        }
    };

    private static InetAddress address(String text) {
        return NetUtil.createInetAddressFromIpAddressString(text);
    }

    public PooledHttp client() {
        return client(null, PooledHttp.Limits.DEFAULT);
    }

    public PooledHttp client(SslContext tls, PooledHttp.Limits limits) {
        return new PooledHttp(group, resolver, tls, limits);
    }

    public MockServer server(Consumer<MockServer.Call> handler) {
        return new MockServer(group, handler);
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, 5, TimeUnit.SECONDS).syncUninterruptibly();
    }
}
