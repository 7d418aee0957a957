package esrp.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import esrp.proxy.tls.Authority;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import javax.net.ssl.HttpsURLConnection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpsTest {
    private final Routes whoAmI = new Routes()
            .get(
                    "/",
                    request -> Response.text(200, String.join(" ", request.certificateNames()))
                            .withHeader("Connection", "close"));

    @Test
    void handlersSeeTheClientsNamesAndASwappedCertificateServesTheNextConnection(@TempDir Path a, @TempDir Path b)
            throws IOException {
        Authority before = new Authority(a);
        Authority after = new Authority(b);
        SslContext oldClient = before.issue("psap.example", "192.0.2.7")
                .contexts(ClientAuth.NONE)
                .client();
        SslContext newClient =
                after.issue("new.example").contexts(ClientAuth.NONE).client();
        AtomicReference<SslContext> tls = new AtomicReference<>(serverOf(before));

        try (HttpServer server = HttpServer.named("test").tls(tls::get).start(whoAmI)) {
            assertThat(get(server, oldClient)).isEqualTo("psap.example 192.0.2.7");
            assertThatIOException().isThrownBy(() -> get(server, newClient));

            tls.set(serverOf(after));
            assertThat(get(server, newClient)).isEqualTo("new.example");
        }
    }

    private static SslContext serverOf(Authority authority) {
        return authority.issue("127.0.0.1").contexts(ClientAuth.OPTIONAL).server();
    }

    private static String get(HttpServer server, SslContext client) throws IOException {
        HttpsURLConnection connection =
                (HttpsURLConnection) server.url("/").toURL().openConnection();
        connection.setSSLSocketFactory(((JdkSslContext) client).context().getSocketFactory());
        return new String(connection.getInputStream().readAllBytes(), UTF_8);
    }
}
