package esrp.proxy.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Picks a handler by method and path; the first match wins. In a pattern, <code>{name}</code> matches one segment and a
 * last {@code *} matches the rest. GET routes serve HEAD too. Routes may be added while the server runs.
 */
public final class Routes implements Handler {
    private final List<Route> routes = new CopyOnWriteArrayList<>();

    public Routes get(String pattern, Function<Request, Response> answer) {
        return on("GET", pattern, answer);
    }

    public Routes post(String pattern, Function<Request, Response> answer) {
        return on("POST", pattern, answer);
    }

    /** Adds a route that answers at once. */
    public Routes on(String method, String pattern, Function<Request, Response> answer) {
        return async(method, pattern, request -> completedFuture(answer.apply(request)));
    }

    /** Adds a route that answers later, or never. */
    public Routes async(String method, String pattern, Handler handler) {
        routes.add(new Route(method, List.of(pattern.split("/", -1)), handler));
        return this;
    }

    @Override
    public CompletionStage<Response> handle(Request request) {
        String method = request.method().equals("HEAD") ? "GET" : request.method();
        String[] segments = request.rawPath().split("/", -1);
        Set<String> allowed = new TreeSet<>();
        for (Route route : routes) {
            Map<String, String> parameters = route.match(segments);
            if (parameters == null) continue;
            if (route.method.equals(method)) return route.handler.handle(request.with(parameters));
            allowed.add(route.method);
        }
        return completedFuture(
                allowed.isEmpty()
                        ? Response.text(404, "Not found\n")
                        : Response.text(405, "Method not allowed\n").withHeader("Allow", String.join(", ", allowed)));
    }

    private record Route(String method, List<String> pattern, Handler handler) {
        @Nullable
        Map<String, String> match(String[] segments) {
            Map<String, String> parameters = new HashMap<>();
            for (int i = 0; i < pattern.size(); i++) {
                if (i == segments.length) return null;
                String wanted = pattern.get(i);
                if (wanted.equals("*")) return parameters;
                // Decoded only now, so that an escaped slash stays inside its segment.
                String segment = new QueryStringDecoder(segments[i]).path();
                if (wanted.startsWith("{") && !segment.isEmpty()) {
                    parameters.put(wanted.substring(1, wanted.length() - 1), segment);
                } else if (!wanted.equals(segment)) {
                    return null;
                }
            }
            return pattern.size() == segments.length ? parameters : null;
        }
    }
}
