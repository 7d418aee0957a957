package esrp.proxy.tls;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import javax.net.ssl.SSLEngine;

/** BoringSSL for each client with which it would agree on the best cipher suite, and the JDK for the others. */
final class ServerContext extends DualContext {

    private final CipherSuites suites;
    private final boolean speaksTls13;
    private final boolean hasEveryOlderSuite;

    ServerContext(SslContext boring, Callable<SslContext> jdkMaker, CipherSuites suites) {
        super(boring, jdkMaker);
        this.suites = suites;
        this.speaksTls13 = suites.protocols().contains("TLSv1.3");
        this.hasEveryOlderSuite = suites.areAllInBoringSsl();
    }

    /** Borrows the client's first bytes. */
    SslContext forClient(ByteBuf first) {
        return !Hello.isHandshake(first) || suitsBoringSsl(first) ? boring : jdk();
    }

    private boolean suitsBoringSsl(ByteBuf hello) {
        int[] offered = Hello.offered(hello);
        if (offered == null) return false;
        int[] ranks = IntStream.of(offered)
                .filter(CipherSuites::isOfTls13)
                .map(suites::rankOf)
                .toArray();
        if (ranks.length == 0 || !speaksTls13) return hasEveryOlderSuite;
        return ranks[0] >= 0 && IntStream.of(ranks).noneMatch(rank -> rank >= 0 && rank < ranks[0]);
    }

    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator, String host, int port) {
        return jdk().newEngine(allocator, host, port);
    }
}
