package esrp.proxy.story;

import esrp.lost.http.AllowList;
import esrp.lost.http.Http;
import esrp.lost.http.HttpReply;
import esrp.lost.http.HttpRequest;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Scripted HTTP servers. It keeps time-outs and allow lists as the real client does. Other URLs cannot be reached. */
public final class Web implements Http {
    private final Timeline time;
    private final TreeMap<String, Site> sites = new TreeMap<>(Comparator.reverseOrder());
    private final List<HttpRequest> requests = new ArrayList<>();

    Web(Timeline time) {
        this.time = time;
    }

    /** One server. It is silent until it is told what to answer. */
    public static final class Site {
        private final List<HttpRequest> requests = new ArrayList<>();
        private Function<HttpRequest, @Nullable HttpReply> script = request -> null;
        private Duration delay = Duration.ZERO;

        public Site answers(HttpReply reply) {
            return answers(request -> reply);
        }

        /** The script gives null for silence. */
        public Site answers(Function<HttpRequest, @Nullable HttpReply> next) {
            script = next;
            return this;
        }

        public Site after(Duration wait) {
            delay = wait;
            return this;
        }

        public Site isSilent() {
            return answers(request -> null);
        }

        public List<HttpRequest> requests() {
            return requests;
        }
    }

    /** The server of every URL that starts so. The longest start wins. */
    public Site at(String urlStart) {
        return sites.computeIfAbsent(urlStart, start -> new Site());
    }

    /** Every request that its allow list let out. */
    public List<HttpRequest> requests() {
        return requests;
    }

    @Override
    public CompletableFuture<HttpReply> send(HttpRequest request) {
        if (!isAllowed(request)) {
            return CompletableFuture.completedFuture(HttpReply.failed(HttpReply.Failure.NOT_ALLOWED));
        }
        requests.add(request);
        String start = sites.keySet().stream()
                .filter(request.url()::startsWith)
                .findFirst()
                .orElse(null);
        Site site = start == null ? new Site().answers(HttpReply.failed(HttpReply.Failure.CONNECT)) : at(start);
        site.requests.add(request);
        return reply(time, request, site.script.apply(request), site.delay.toNanos());
    }

    /** The reply after its delay, or the request's time-out if that comes first or there is no reply. */
    public static CompletableFuture<HttpReply> reply(
            Timeline time, HttpRequest request, @Nullable HttpReply reply, long delayNanos) {
        CompletableFuture<HttpReply> result = new CompletableFuture<>();
        long timeout = request.timeout().toNanos();
        if (reply != null && delayNanos < timeout) {
            time.after(delayNanos, () -> result.complete(reply));
        } else {
            time.after(timeout, () -> result.complete(HttpReply.failed(HttpReply.Failure.TIMEOUT)));
        }
        return result;
    }

    // Every name has the same public address.
    private static boolean isAllowed(HttpRequest request) {
        AllowList list = request.allow();
        String host = request.url().replaceFirst("^\\w+://(?:[^/@]*@)?(?:\\[([^]]*)]|([^/:?]*)).*", "$1$2");
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        return list == null
                || list.permits(
                        host,
                        literal != null
                                ? literal
                                : Addresses.socket("203.0.113.80", 0).getAddress());
    }
}
