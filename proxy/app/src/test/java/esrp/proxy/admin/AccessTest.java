package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.http.Request;
import esrp.proxy.http.Response;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 | true  | GET  | /api/calls  | Host=127.0.0.1:9090
            200 | true  | GET  | /api/calls  | Host=LOCALHOST
            200 | true  | GET  | /api/calls  | Host=[::1]:9090
            401 | true  | GET  | /api/calls  | Host=rebound.example:9090
            401 | true  | GET  | /api/calls  | Host=127.0.0.1.rebound.example
            401 | true  | GET  | /api/calls  | Accept=*/*
            200 | true  | GET  | /api/calls  | Host=esrp.example,Authorization=Bearer secret
            401 | false | GET  | /api/calls  | Host=127.0.0.1
            401 | false | GET  | /           | Host=esrp.example
            200 | false | GET  | /           | Host=esrp.example,Authorization=Basic YW55OnNlY3JldA==
            401 | false | GET  | /           | Host=esrp.example,Authorization=Basic !
            401 | true  | POST | /api/reload | Host=localhost
            401 | true  | POST | /api/reload | Host=localhost,Authorization=Bearer
            401 | true  | POST | /api/reload | Host=localhost,Authorization=Bearer secre
            401 | true  | POST | /api/reload | Host=localhost,Authorization=Bearer secrets
            200 | true  | POST | /api/reload | Host=localhost,Authorization=bearer secret
            200 | true  | POST | /api/reload | Host=localhost:1,Authorization=Bearer secret,Origin=http://localhost:1
            403 | true  | POST | /api/reload | Host=localhost:1,Authorization=Bearer secret,Origin=http://localhost:2
            403 | false | POST | /api/reload | Host=esrp.example,Authorization=Basic YW55OnNlY3JldA==,Origin=null
            403 | true  | GET  | /api/calls  | Host=localhost,Sec-Fetch-Site=cross-site
            403 | true  | GET  | /api/calls  | Host=localhost,Sec-Fetch-Site=same-site
            200 | true  | GET  | /           | Host=localhost,Sec-Fetch-Site=cross-site
            """)
    void aRequestGetsWhatItsAddressTokenAndOriginAllow(
            int status, boolean onLoopback, String method, String path, String lines) {
        HttpHeaders headers = new DefaultHttpHeaders();
        for (String line : lines.split(",")) headers.add(line.split("=", 2)[0], line.split("=", 2)[1]);
        Request request = new Request(
                method,
                path,
                path,
                Map.of(),
                Map.of(),
                headers,
                new byte[0],
                new InetSocketAddress(NetUtil.LOCALHOST4, 1),
                List.of());

        Response response = new Access("secret", List::of, onLoopback)
                .guard((allowed, user) -> CompletableFuture.completedFuture(Response.empty(200)))
                .handle(request)
                .toCompletableFuture()
                .join();

        assertThat(response.status()).isEqualTo(status);
    }
}
