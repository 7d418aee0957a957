package esrp.proxy.esinet.logging;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.lost.http.Http;
import esrp.lost.http.HttpReply;
import esrp.lost.http.HttpRequest;
import esrp.proxy.esinet.jws.Jws;
import esrp.proxy.esinet.jws.JwsSigner;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The web service of one logger: where events are posted, and whether it wants them signed. */
final class LoggingService {

    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int MAX_REPLY_BYTES = 64 * 1024;

    private final String base;
    private final Http http;
    private final @Nullable JwsSigner signer;
    private boolean signs = true;

    LoggingService(URI url, Http http, @Nullable JwsSigner signer) {
        this.base = base(url);
        this.http = http;
        this.signer = signer;
    }

    /** The URL above {@code /v1}, however much of the path the operator gave. */
    static String base(URI url) {
        String base = url.toString().replaceFirst("(/v1(/LogEvents)?)?/?$", "");
        return url.getPath().length() <= 1 ? base + "/Logging" : base;
    }

    /** The request that posts this event, signed if the service wants that. */
    HttpRequest seal(byte[] event) {
        Jws jws = signs && signer != null ? signer.sign(event) : Jws.unsigned(event);
        return HttpRequest.post(base + "/v1/LogEvents", "application/json", jws.toJson(), TIMEOUT)
                .withReplyLimit(MAX_REPLY_BYTES);
    }

    CompletableFuture<HttpReply> send(HttpRequest post) {
        return http.send(post);
    }

    CompletableFuture<HttpReply> versions() {
        return http.send(HttpRequest.get(base + "/Versions", TIMEOUT).withReplyLimit(MAX_REPLY_BYTES));
    }

    /** Signs from now on, unless the reply to {@link #versions} requires {@code none} alone. */
    void follow(HttpReply versions) {
        Set<String> algorithms = new HashSet<>();
        try {
            for (JsonNode version : JSON.readTree(versions.body()).path("versions")) {
                if (version.path("major").asInt() != 1) continue;
                version.at("/serviceInfo/requiredAlgorithms").forEach(name -> algorithms.add(name.asText()));
            }
        } catch (IOException unreadable) {
            return;
        }
        if (!algorithms.isEmpty()) signs = algorithms.contains("EdDSA") || !algorithms.contains("none");
    }

    @Override
    public String toString() {
        URI url = URI.create(base);
        return NetUtil.toSocketAddressString(
                url.getHost(),
                url.getPort() >= 0 ? url.getPort() : url.getScheme().equals("https") ? 443 : 80);
    }
}
