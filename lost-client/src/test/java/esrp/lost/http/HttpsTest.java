package esrp.lost.http;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.lost.http.HttpReply.Failure;
import esrp.lost.testing.Loopback;
import esrp.lost.testing.MockServer;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
