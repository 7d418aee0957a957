package esrp.proxy.demo.parts;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Hands each arrival to the first who asks for it, before or after it comes. The oldest unclaimed ones are dropped. */
final class Mailbox<T> {
    private static final int MAX_UNCLAIMED = 4096;

    private record Claim<T>(Predicate<T> wanted, CompletableFuture<T> result) {}

    private final Deque<T> unclaimed = new ArrayDeque<>();
    private final Deque<Claim<T>> claims = new ArrayDeque<>();

    void add(T arrival) {
        CompletableFuture<T> claimed = new CompletableFuture<>();
        synchronized (this) {
            claims.removeIf(claim -> claim.result.isDone());
            Claim<T> first = claims.stream()
                    .filter(c -> c.wanted.test(arrival))
                    .findFirst()
                    .orElse(null);
            if (first != null) {
                claims.remove(first);
                claimed = first.result;
            } else {
                if (unclaimed.size() == MAX_UNCLAIMED) unclaimed.remove();
                unclaimed.add(arrival);
            }
        }
        claimed.complete(arrival);
    }

    synchronized CompletableFuture<T> take(Predicate<T> wanted) {
        for (Iterator<T> arrivals = unclaimed.iterator(); arrivals.hasNext(); ) {
            T arrival = arrivals.next();
            if (wanted.test(arrival)) {
                arrivals.remove();
                return CompletableFuture.completedFuture(arrival);
            }
        }
        CompletableFuture<T> result = new CompletableFuture<>();
        claims.add(new Claim<>(wanted, result));
        return result;
    }
}
