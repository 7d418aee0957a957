package esrp.proxy.esinet.service;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.lost.http.HttpReply;
import esrp.lost.http.HttpRequest;
import esrp.proxy.http.Response;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The {@code Versions} of one web service, which a client asks before it uses the service (i3 §2.8.3). Whatever the
 * answer, version 1 is then tried, since many services that work have no such entry point.
 *
 * @param base the service's URL above {@code /v1}
 */
public record Versions(String base) {

    private static final Logger LOG = LoggerFactory.getLogger(Versions.class);

    /** Short, since the service's real work waits for the answer. */
    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    private static final int MAX_REPLY_BYTES = 64 * 1024;

    /** Takes as much of the path as the operator gave: none, the service's name, {@code /v1} or an entry point. */
    public static Versions at(URI url, String service, String entryPoint) {
        String base = url.toString().replaceFirst("(/v1(/" + entryPoint + ")?)?/?$", "");
        return new Versions(url.getPath().length() <= 1 ? base + "/" + service : base);
    }

    /** What this proxy's own services answer. */
    public static Response own() {
        return Response.of(200, "application/json", "{\"versions\":[{\"major\":1,\"minor\":0}]}");
    }

    public HttpRequest request() {
        return HttpRequest.get(base + "/Versions", TIMEOUT)
                .withHeader("Accept", "application/json")
                .withReplyLimit(MAX_REPLY_BYTES);
    }

    /** The reply's entries for version 1. It warns if the service lists only others. */
    public List<JsonNode> read(HttpReply reply) {
        List<JsonNode> usable = new ArrayList<>();
        try {
            JsonNode listed = JSON.readTree(reply.body()).path("versions");
            for (JsonNode version : listed) {
                if (version.path("major").asInt() == 1) usable.add(version);
            }
            if (usable.isEmpty() && !listed.isEmpty()) {
                LOG.warn("The service at {} does not list version 1, the only one that this proxy speaks", server());
            }
            return usable;
        } catch (IOException notJson) {
            return List.of();
        }
    }

    /** The host and port, for the log. The rest of a URL may hold a secret. */
    public String server() {
        URI url = URI.create(base);
        int usualPort = "https".equals(url.getScheme()) ? 443 : 80;
        return NetUtil.toSocketAddressString(url.getHost(), url.getPort() >= 0 ? url.getPort() : usualPort);
    }
}
