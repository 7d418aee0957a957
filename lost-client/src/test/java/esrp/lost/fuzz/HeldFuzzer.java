package esrp.lost.fuzz;

import esrp.lost.held.HeldClient;
import esrp.lost.held.LocationAnswer;
import esrp.lost.http.AllowList;
import esrp.lost.http.Http;
import esrp.lost.http.HttpReply;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A location server's reply. Nothing is sent: the input stands in for the network. */
public final class HeldFuzzer {
    private static final AllowList ANY = AllowList.of(List.of(), List.of());

    private HeldFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        Http http = request -> CompletableFuture.completedFuture(HttpReply.of(200, "", input));
        LocationAnswer answer = new HeldClient(http, "http://lis.test/", ANY, null)
                .askLis("tel:1", Duration.ofSeconds(1))
                .join();
        if ("internal error".equals(answer.problem()) || answer.pidf() == null == (answer.problem() == null)) {
            throw new AssertionError("neither a location nor a fault of the reply: " + answer);
        }
        String uri = answer.locationUri();
        if (uri != null && uri.chars().anyMatch(c -> c <= ' ' || c == '<' || c == '>')) {
            throw new AssertionError("not safe in a header: " + uri);
        }
    }
}
