package esrp.lost.http;

import java.util.concurrent.CompletableFuture;

/** Sends HTTP requests without blocking. Safe to call from any thread. */
@FunctionalInterface
public interface Http {
    /**
     * The future completes within the request's time-out, and never exceptionally: a failure is a reply too.
     * Cancelling it abandons the request.
     */
    CompletableFuture<HttpReply> send(HttpRequest request);
}
