package esrp.lost.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import esrp.lost.http.HttpReply.Failure;
import esrp.lost.testing.Loopback;
import esrp.lost.testing.MockServer;
import io.netty.channel.Channel;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ApplicationProtocolConfig.Protocol;
import io.netty.handler.ssl.ApplicationProtocolConfig.SelectedListenerFailureBehavior;
import io.netty.handler.ssl.ApplicationProtocolConfig.SelectorFailureBehavior;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.NetUtil;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpsTest {
    private static final String PASSWORD = "testing";
    private static PrivateKey key;
    private static X509Certificate certificate;

    private final Loopback net = new Loopback();

    @BeforeAll
    static void issueCertificate(@TempDir Path folder) throws Exception {
        Path store = folder.resolve("keys.p12");
        List<String> command =
                new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool", "-genkeypair"));
        command.addAll(List.of("-alias", "a", "-keyalg", "EC", "-dname", "CN=lis.test", "-ext", "san=dns:lis.test"));
        command.addAll(List.of("-storepass", PASSWORD, "-keystore", store.toString()));
        assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
        KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
        key = (PrivateKey) keys.getKey("a", PASSWORD.toCharArray());
        certificate = (X509Certificate) keys.getCertificate("a");
    }

    @AfterEach
    void stop() {
        net.close();
    }

    @Test
    void theServerMustBeTrustedAndHaveTheUrlsName() throws Exception {
        MockServer server = new MockServer(net.group, serverTls(ClientAuth.NONE), call -> call.reply(200, ""));
        PooledHttp http = client(trusting().endpointIdentificationAlgorithm(null));

        assertThat(get(http, "lis.test", server).ok()).isTrue();
        assertThat(get(http, "other.test", server).failure()).isEqualTo(Failure.TLS);
        assertThat(get(net.client(), "lis.test", server).failure()).isEqualTo(Failure.TLS);
    }

    @Test
    void aSwappedContextsClientCertificateIsUsedAtOnce() throws Exception {
        MockServer server = new MockServer(net.group, serverTls(ClientAuth.REQUIRE), call -> call.reply(200, ""));
        PooledHttp http = client(trusting().keyManager(key, certificate));
        assertThat(get(http, "lis.test", server).ok()).isTrue();

        http.useTls(trusting().build());

        assertThat(get(http, "lis.test", server).ok()).isFalse();
        assertThat(server.calls).hasSize(1);
    }

    @Test
    void aRushMakesFewHandshakesAndATimeOutThrowsNoneAway() throws Exception {
        try (ServerSocket stalled = new ServerSocket(0, 1000, NetUtil.LOCALHOST4)) {
            PooledHttp http = client(trusting());
            HttpRequest request = HttpRequest.get("https://lis.test:" + stalled.getLocalPort(), Duration.ofMillis(200));
            var replies = Stream.generate(() -> http.send(request)).limit(500).toList();
            assertThat(replies).allMatch(reply -> reply.join().failure() == Failure.TIMEOUT);

            stalled.setSoTimeout(1);
            List<Socket> handshakes = new ArrayList<>();
            assertThatThrownBy(() -> {
                        while (true) handshakes.add(stalled.accept());
                    })
                    .isInstanceOf(SocketTimeoutException.class);
            assertThat(handshakes).hasSizeBetween(1, 128);
            handshakes.get(0).setSoTimeout(100);
            assertThatThrownBy(handshakes.get(0).getInputStream()::readAllBytes)
                    .isInstanceOf(SocketTimeoutException.class);
            for (Socket socket : handshakes) socket.close();
        }
    }

    @Test
    void renewedCertificatesReplaceConnectionsWithoutARequest() throws Exception {
        MockServer server = new MockServer(net.group, serverTls(ClientAuth.NONE), call -> call.reply(200, ""));
        SslContext first = trusting().build();
        PooledHttp http = net.client(first, PooledHttp.Limits.DEFAULT);
        get(http, "lis.test", server);
        Channel old = server.nextCall().channel();

        http.renewTls(first);
        get(http, "lis.test", server);
        assertThat(server.nextCall().channel()).isSameAs(old);

        http.renewTls(trusting().build());
        assertThat(old.closeFuture().await(30_000)).isTrue();
        assertThat(get(http, "lis.test", server).ok()).isTrue();
    }

    @Test
    void withHttp2OneConnectionCarriesManyRequestsAndOutlivesTheirTimeOuts() throws Exception {
        ApplicationProtocolConfig h2 = new ApplicationProtocolConfig(
                Protocol.ALPN, SelectorFailureBehavior.NO_ADVERTISE, SelectedListenerFailureBehavior.ACCEPT, "h2");
        SslContext tls = SslContextBuilder.forServer(key, certificate)
                .applicationProtocolConfig(h2)
                .build();
        MockServer server = new MockServer(net.group, tls, call -> {});
        PooledHttp http = client(trusting().applicationProtocolConfig(h2));
        String url = "https://lis.test:" + server.port();
        var held = http.send(
                HttpRequest.post(url + "/held", "text/plain", "asked".getBytes(UTF_8), Duration.ofSeconds(60)));
        MockServer.Call first = server.nextCall();

        var impatient = HttpRequest.post(url, "text/plain", new byte[1], Duration.ofMillis(100));
        var replies = Stream.generate(() -> http.send(impatient)).limit(50).toList();
        assertThat(replies).allMatch(reply -> reply.join().failure() == Failure.TIMEOUT);
        first.reply(200, first.path() + " " + first.body());

        assertThat(held.join().text()).isEqualTo("/held asked");
        assertThat(server.connections).hasValue(1);
    }

    @Test
    void httpsIsNeverDowngraded() throws Exception {
        MockServer plain = net.server(call -> call.reply(200, ""));
        MockServer secure =
                new MockServer(net.group, serverTls(ClientAuth.NONE), call -> call.redirect(302, plain.url("/")));

        assertThat(get(client(trusting()), "lis.test", secure).failure()).isEqualTo(Failure.REDIRECT);
        assertThat(plain.connections).hasValue(0);
    }

    private PooledHttp client(SslContextBuilder tls) throws Exception {
        return net.client(tls.build(), PooledHttp.Limits.DEFAULT);
    }

    private static SslContextBuilder trusting() {
        return SslContextBuilder.forClient().trustManager(certificate);
    }

    private static SslContext serverTls(ClientAuth auth) throws Exception {
        return SslContextBuilder.forServer(key, certificate)
                .trustManager(certificate)
                .clientAuth(auth)
                .build();
    }

    private static HttpReply get(Http http, String host, MockServer server) {
        return http.send(HttpRequest.get("https://" + host + ":" + server.port(), Duration.ofSeconds(60)))
                .join();
    }
}
