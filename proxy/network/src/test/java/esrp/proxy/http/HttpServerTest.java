package esrp.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HttpServerTest {
    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final CompletableFuture<Response> later = new CompletableFuture<>();
    private final CompletableFuture<Request> waiting = new CompletableFuture<>();
    private final Routes routes = new Routes()
            .get("/queues/{uri}", request -> Response.text(200, request.parameter("uri") + "|" + request.query("q")))
            .get("/files/*", request -> Response.text(200, request.path()))
            .post("/echo", request -> Response.text(200, request.text()))
            .get("/split", request -> Response.empty(302).withHeader("Location", request.query("to")))
            .get("/bug", request -> {
                throw new IllegalStateException("a planted bug");
            })
            .async("GET", "/later", request -> {
                waiting.complete(request);
                return later;
            });
    private HttpServer server;

    @BeforeEach
    void start() throws IOException {
        server = start(new HttpLimits(100, 3, Duration.ofMinutes(1)));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void routesByMethodAndPath() throws IOException {
        assertThat(ask("GET /queues/sip%3Aa+b%2Fc?q=x%20y")).endsWith("sip:a+b/c|x y");
        assertThat(ask("GET /files/a/b.css")).endsWith("/files/a/b.css");
        assertThat(ask("GET http://esrp.example/files/c")).endsWith("\n/files/c");
        assertThat(ask("GET /queues/a/b")).startsWith("HTTP/1.1 404");
        assertThat(ask("GET /queues/")).startsWith("HTTP/1.1 404");
        assertThat(ask("DELETE /echo")).startsWith("HTTP/1.1 405").contains("Allow: POST");
    }

    @Test
    void headGetsTheLengthAndNoBody() throws IOException {
        assertThat(ask("HEAD /files/a")).contains("content-length: 8").endsWith("\r\n\r\n");
    }

    @Test
    void aBodyPastTheLimitIsRefusedBeforeItIsSent() throws IOException {
        String post = "POST /echo HTTP/1.1\r\nConnection: close\r\nContent-Length: ";
        assertThat(exchange(post + "100\r\n\r\n" + "x".repeat(100))).endsWith("x".repeat(100));
        assertThat(exchange(post + "101\r\n\r\n")).startsWith("HTTP/1.1 413");
    }

    @Test
    void aMalformedRequestGets400AndTheConnectionCloses() throws IOException {
        assertThat(exchange("INVITE urn:service:sos SIP/2.0\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(exchange("GET /files/%zz HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(exchange("GET /" + "a".repeat(5000) + " HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 400");
    }

    @Test
    void aFailingHandlerGets500AndIsCounted() throws IOException {
        assertThat(ask("GET /bug")).startsWith("HTTP/1.1 500").doesNotContain("planted");
        assertThat(registry.get("esrp.http.responses")
                        .tag("status", "5xx")
                        .counter()
                        .count())
                .isEqualTo(1);
    }

    @Test
    void textCannotBreakOutOfAHeader() throws IOException {
        assertThat(ask("GET /split?to=a%0d%0aSet-Cookie:%20b")).doesNotContain("Set-Cookie");
    }

    @Test
    void aSlowAnswerDelaysOnlyItsOwnConnectionWhoseAnswersKeepTheirOrder() throws IOException {
        try (Socket slow = send("GET /later HTTP/1.1\r\n\r\n" + request("GET /files/second"))) {
            waiting.join();
            assertThat(ask("GET /files/other")).endsWith("/files/other");
            later.complete(Response.text(200, "first"));
            assertThat(rest(slow)).containsSubsequence("first", "/files/second");
        }
    }

    @Test
    void aClientThatPilesUpRequestsIsCutOff() throws IOException {
        assertThat(exchange("GET /later HTTP/1.1\r\n\r\n".repeat(9))).isEmpty();
    }

    @Test
    void stalledConnectionsGiveWayToANewOne() throws IOException {
        try (Socket first = send("");
                Socket second = send("");
                Socket third = send("")) {
            assertThat(ask("GET /files/health")).startsWith("HTTP/1.1 200");
            assertThat(rest(first)).isEmpty();
            for (Socket spared : new Socket[] {second, third}) {
                spared.getOutputStream().write(request("GET /files/a").getBytes(UTF_8));
                assertThat(rest(spared)).startsWith("HTTP/1.1 200");
            }
        }
    }

    @Test
    void anUnfinishedOrUnansweredRequestIsClosedWhenIdle() throws IOException {
        server.close();
        server = start(new HttpLimits(100, 3, Duration.ofMillis(100)));
        for (String sent : new String[] {"GET /files/a HTTP/1.1\r\nHost", request("GET /later")}) {
            try {
                assertThat(exchange(sent)).isEmpty();
            } catch (SocketException closedUnread) {
                // On a busy machine, the limit can pass before the request is read.
                assertThat(closedUnread).hasMessageContaining("reset");
            }
        }
    }

    @Test
    void aBusyPortIsOneClearLine() {
        assertThatIOException()
                .isThrownBy(() -> HttpServer.named("admin").at(server.address()).start(routes))
                .withMessageStartingWith(
                        "admin cannot listen on 127.0.0.1:" + server.address().getPort() + ": ");
    }

    private HttpServer start(HttpLimits limits) throws IOException {
        return HttpServer.named("test")
                .limits(limits)
                .metrics(new HttpMetrics(registry, "test"))
                .start(routes);
    }

    private static String request(String line) {
        return line + " HTTP/1.1\r\nConnection: close\r\n\r\n";
    }

    private String ask(String line) throws IOException {
        return exchange(request(line));
    }

    private String exchange(String bytes) throws IOException {
        try (Socket socket = send(bytes)) {
            return rest(socket);
        }
    }

    private Socket send(String bytes) throws IOException {
        Socket socket =
                new Socket(server.address().getAddress(), server.address().getPort());
        socket.setSoTimeout(20_000);
        socket.getOutputStream().write(bytes.getBytes(UTF_8));
        return socket;
    }

    private static String rest(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
}
