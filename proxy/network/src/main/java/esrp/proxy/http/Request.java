package esrp.proxy.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaders;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A whole request. It holds no pooled memory, so any thread may keep it.
 *
 * @param path percent-decoded, without the query
 * @param rawPath the path as it was sent
 * @param parameters what the route's <code>{name}</code> segments matched
 * @param certificateNames the names in the client's verified certificate; empty if it showed none
 */
public record Request(
        String method,
        String path,
        String rawPath,
        Map<String, List<String>> queries,
        Map<String, String> parameters,
        HttpHeaders headers,
        byte[] body,
        InetSocketAddress client,
        List<String> certificateNames) {

    public @Nullable String header(String name) {
        return headers.get(name);
    }

    /** The first value of a query parameter. */
    public @Nullable String query(String name) {
        List<String> values = queries.get(name);
        return values == null ? null : values.get(0);
    }

    /** What the route's <code>{name}</code> segment matched. */
    public String parameter(String name) {
        String value = parameters.get(name);
        if (value == null) throw new IllegalArgumentException("the route has no {" + name + "}");
        return value;
    }

    /** The body as UTF-8. */
    public String text() {
        return new String(body, UTF_8);
    }

    Request with(Map<String, String> matched) {
        return new Request(method, path, rawPath, queries, matched, headers, body, client, certificateNames);
    }
}
