package esrp.proxy.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.proxy.http.Handler;
import esrp.proxy.http.Request;
import esrp.proxy.http.Response;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Who may read, who may change, and what a browser may do with the answer. */
final class Access {
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types 'none'";

    private final byte[] token;
    private final boolean onLoopback;

    Access(String token, boolean onLoopback) {
        this.token = token.getBytes(UTF_8);
        this.onLoopback = onLoopback;
    }

    Handler guard(Handler handler) {
        return request -> {
            Response refusal = refusal(request);
            return (refusal == null ? handler.handle(request) : CompletableFuture.completedFuture(refusal))
                    .thenApply(Access::confine);
        };
    }

    private @Nullable Response refusal(Request request) {
        // Another site may link to the console, and no more.
        if (isFromAnotherSite(request) && !request.path().equals("/")) {
            return ApiJson.error(403, "requests from other sites are refused");
        }
        if (hasToken(request)) return null;
        if (!isLocal(request)) {
            // Basic makes a browser ask for the token, before it has any of the console's code.
            return ApiJson.error(401, "this needs the admin token")
                    .withHeader(
                            "WWW-Authenticate",
                            "Basic realm=\"esrp: the password is the admin token\", charset=\"UTF-8\"");
        }
        if (request.method().equals("GET") || request.method().equals("HEAD")) return null;
        return ApiJson.error(401, "a change needs the admin token").withHeader("WWW-Authenticate", "Bearer");
    }

    private static boolean isFromAnotherSite(Request request) {
        String site = request.header("Sec-Fetch-Site");
        if (site != null) return !site.equals("same-origin") && !site.equals("none");
        String origin = request.header("Origin");
        return origin != null && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(request.header("Host"));
    }

    /** A page whose own name has been pointed at loopback (DNS rebinding) still sends that name as Host. */
    private boolean isLocal(Request request) {
        String host = request.header("Host");
        if (!onLoopback
                || host == null
                || request.header("Forwarded") != null
                || request.header("X-Forwarded-For") != null) {
            return false;
        }
        String name = host.replaceFirst(":\\d+$", "");
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(name);
        return literal != null ? literal.isLoopbackAddress() : name.equalsIgnoreCase("localhost");
    }

    private boolean hasToken(Request request) {
        String header = request.header("Authorization");
        String[] words = header == null ? new String[0] : header.strip().split(" +", 2);
        if (words.length < 2) return false;
        String offered = words[0].equalsIgnoreCase("Bearer")
                ? words[1]
                : words[0].equalsIgnoreCase("Basic") ? password(words[1]) : "";
        // Its time depends only on the length of the first argument.
        return !offered.isEmpty() && MessageDigest.isEqual(offered.getBytes(UTF_8), token);
    }

    private static String password(String credentials) {
        try {
            String pair = new String(Base64.getDecoder().decode(credentials), UTF_8);
            return pair.substring(pair.indexOf(':') + 1);
        } catch (IllegalArgumentException notBase64) {
            return "";
        }
    }

    private static Response confine(Response response) {
        return response.withHeader("Content-Security-Policy", POLICY)
                .withHeader("Cross-Origin-Resource-Policy", "same-origin")
                .withHeader("Referrer-Policy", "no-referrer");
    }
}
