package esrp.lost.http;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import esrp.lost.http.HttpReply.Failure;
import esrp.lost.http.Target.Origin;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.ScheduledFuture;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One server's connections, and the requests that wait for them. A waiting request takes whichever connection comes
 * free first, old or new, so a rush is served by few connections, and a slow server holds up only its own requests.
 */
final class OriginPool {
    /** Handshakes under way at once. More would only share the same core. */
    private static final int MAX_DIALS = 32;

    /** A far server's handshakes mostly wait, and it needs more connections for the same rate of requests. */
    private static final int MAX_FAR_DIALS = 128;

    private static final long FAR_NANOS = MILLISECONDS.toNanos(50);

    private static final int MAX_MULTIPLEXED_DIALS = 2;

    /** Connections that are replaced at once after a change of certificates. A rush of handshakes would delay calls. */
    private static final int MAX_RENEWALS = 2;

    /** A dial this old no longer holds back others, since its first packet may have been lost. */
    private static final long SLOW_DIAL_NANOS = SECONDS.toNanos(1);

    /** A busy connection to a near server comes free sooner than a new one opens. */
    private static final long REVIEW_NANOS = MILLISECONDS.toNanos(10);

    private static final long FIRST_PAUSE_NANOS = MILLISECONDS.toNanos(100);
    private static final long LONGEST_PAUSE_NANOS = SECONDS.toNanos(30);

    /** Repeats that run beside a silent request. So few cannot add to a slow server's load. */
    private static final int MAX_REPEATS = 4;

    private static final long LEAST_PATIENCE_NANOS = MILLISECONDS.toNanos(300);

    final Pool all;
    final Origin origin;
    final Set<Exchange> exchanges = new LinkedHashSet<>();
    int sent;
    int repeats;

    private final Deque<Transmission> waiting = new ArrayDeque<>();
    private final Set<OriginConnection> connections = new HashSet<>();

    /** Those with room. The one that was used last goes first, so that spare ones fall idle and close. */
    private final Deque<OriginConnection> ready = new ArrayDeque<>();

    private final Set<Dial> dials = new HashSet<>();
    private final Set<InetAddress> doubted = new HashSet<>();
    private List<InetAddress> addresses = List.of();
    private @Nullable Future<?> review;
    private long latency;
    private long quickestDial;
    private long pause;
    private long failedAt;
    private int superseded;
    private int warm;
    private boolean multiplexed;
    private boolean resolving;

    OriginPool(Pool all, Origin origin) {
        this.all = all;
        this.origin = origin;
    }

    /** False if no open connection can take it now. */
    boolean sendAtOnce(Transmission next) {
        if (sent >= all.limits.requestsPerServer()) return false;
        for (Iterator<OriginConnection> each = ready.iterator(); each.hasNext(); ) {
            OriginConnection connection = each.next();
            if (connection.hasRoom() && !next.accepts(connection)) continue;
            each.remove();
            all.idle.remove(connection);
            if (!connection.hasRoom()) continue;
            if (next.addresses.isEmpty()) next.addresses = addresses;
            next.sendOn(connection);
            if (connection.hasRoom()) ready.push(connection);
            return true;
        }
        return false;
    }

    void await(Transmission next) {
        if (sendAtOnce(next)) return;
        addresses = next.addresses;
        waiting.addLast(next);
        if (review == null || dials.isEmpty() && (connections.isEmpty() || next.isRepeat)) {
            review();
        } else if (waiting.size() == 1) {
            reviewIn(REVIEW_NANOS);
        }
    }

    void withdraw(Transmission waiter) {
        waiting.remove(waiter);
    }

    /** The exchange that has waited longest for a connection or, if none waits, the oldest. */
    Exchange oldest() {
        return waiting.isEmpty() ? exchanges.iterator().next() : waiting.getFirst().exchange;
    }

    /** The connection has room for a request. */
    void offer(OriginConnection connection) {
        while (connection.hasRoom()) {
            Transmission next = takeWaiter(connection);
            if (next == null) break;
            next.sendOn(connection);
        }
        if (!connection.hasRoom()) return;
        if (connection.isMultiplexed()) ready.remove(connection);
        ready.push(connection);
        if (connection.isIdle()) all.rest(connection);
    }

    /** First come, first served, until the oldest would be served too late. Then the newest has the best chance. */
    private @Nullable Transmission takeWaiter(OriginConnection connection) {
        int limit = all.limits.requestsPerServer();
        if (waiting.isEmpty() || sent >= limit) return null;
        boolean behind = exchanges.size() > limit || waiting.getFirst().exchange.hasUsedHalfItsTime(System.nanoTime());
        for (Iterator<Transmission> each = behind ? waiting.descendingIterator() : waiting.iterator();
                each.hasNext(); ) {
            Transmission next = each.next();
            if (!next.accepts(connection)) continue;
            each.remove();
            return next;
        }
        return null;
    }

    void opened(Dial dial, OriginConnection connection) {
        forget(dial);
        connections.add(connection);
        all.opened.incrementAndGet();
        long took = connection.openedAt - dial.startedAt;
        quickestDial = quickestDial == 0 ? took : Math.min(quickestDial, took);
        multiplexed = connection.isMultiplexed();
        pause = 0;
        if (superseded > 0) retireSuperseded(1);
        offer(connection);
        review();
    }

    void failed(Dial dial, Failure failure, String detail) {
        forget(dial);
        backOff();
        // The new certificates do not suit this server, and the old ones are no longer to be relied on.
        if (failure == Failure.TLS) retireSuperseded(superseded);
        // A server that takes no more connections may still serve those that it has.
        List<Transmission> hopeless = waiting.stream()
                .filter(waiter -> connections.stream().noneMatch(waiter::accepts))
                .toList();
        waiting.removeAll(new HashSet<>(hopeless));
        hopeless.forEach(waiter -> waiter.broken(failure, detail));
        reviewIn(waiting.isEmpty() ? pause : FIRST_PAUSE_NANOS);
    }

    void closed(OriginConnection connection) {
        if (!connections.remove(connection)) return;
        if (all.idle.remove(connection) || connection.isMultiplexed()) ready.remove(connection);
        if (connection.superseded) superseded--;
        // The pause keeps a server that hangs up at once from being dialled in a loop.
        reviewIn(!waiting.isEmpty() ? 0 : warm > 0 ? SLOW_DIAL_NANOS : REVIEW_NANOS);
    }

    void heard(InetAddress address, long nanos) {
        latency += latency == 0 ? nanos : (nanos - latency) / 8;
        if (!doubted.isEmpty()) doubted.remove(address);
    }

    void doubt(InetAddress address) {
        doubted.retainAll(addresses);
        doubted.add(address);
    }

    /** How long this server may be silent before its path is in doubt. */
    long patience() {
        return Math.max(LEAST_PATIENCE_NANOS, 2 * latency);
    }

    boolean mayRepeat() {
        return repeats < MAX_REPEATS;
    }

    boolean isCrowded() {
        return connections.size() > all.limits.requestsPerServer() / 2;
    }

    /** A firewall that has silently dropped one connection has dropped its idle siblings too. */
    void closeIdleSince(long time) {
        List.copyOf(ready).stream()
                .filter(connection -> connection.isIdle() && connection.heardAt - time < 0)
                .forEach(OriginConnection::close);
    }

    void keepOpen(int count) {
        warm = count;
        review();
    }

    /** Each connection serves on until a new one has opened in its place. */
    void supersede() {
        cancelDials();
        connections.forEach(connection -> connection.superseded = true);
        superseded = connections.size();
        review();
    }

    void retireAll() {
        cancelDials();
        List.copyOf(connections).forEach(OriginConnection::retire);
        reviewIn(0);
    }

    void cancelDials() {
        for (Dial dial : List.copyOf(dials)) {
            forget(dial);
            dial.cancel();
        }
    }

    void close() {
        warm = 0;
        List.copyOf(exchanges).forEach(exchange -> exchange.fail(Failure.CLOSED, "the client is closed"));
        cancelDials();
        List.copyOf(connections).forEach(OriginConnection::close);
        if (review != null) review.cancel(false);
    }

    boolean isUnused() {
        return exchanges.isEmpty() && connections.isEmpty() && dials.isEmpty() && warm == 0 && !resolving;
    }

    private void retireSuperseded(int count) {
        List<OriginConnection> chosen = connections.stream()
                .filter(connection -> connection.superseded)
                .sorted(Comparator.comparing(connection -> !connection.isIdle()))
                .limit(count)
                .toList();
        for (OriginConnection connection : chosen) {
            connection.superseded = false;
            superseded--;
            connection.retire();
        }
    }

    /** Opens connections for the requests that have waited long enough, and those that are to be kept open. */
    private void review() {
        if (all.isClosed()) return;
        long now = System.nanoTime();
        boolean pausing = pause > 0 && now - failedAt < (waiting.isEmpty() ? pause : FIRST_PAUSE_NANOS);
        int young = (int) dials.stream()
                .filter(dial -> now - dial.startedAt < SLOW_DIAL_NANOS)
                .count();
        int room = Math.min(mostDials() - young, all.limits.requestsPerServer() - sent - dials.size());
        // Every request gets its try at a server that has no connection, however lately another has failed.
        if (pausing) room = Math.min(room, connections.isEmpty() && young == 0 ? 1 : 0);
        List<List<InetAddress>> wanted = waiting.stream()
                .filter(waiter -> waiter.isRepeat || connections.isEmpty() || now - waiter.createdAt >= REVIEW_NANOS)
                .skip(young)
                .limit(Math.max(0, room))
                .map(waiter -> waiter.addresses)
                .toList();
        wanted.forEach(this::dial);
        int lacking = Math.max(Math.min(superseded, MAX_RENEWALS), warm - connections.size());
        int spare = Math.min(lacking - dials.size(), room - wanted.size());
        if (!pausing && spare > 0) dialSpare(spare);
        if (!waiting.isEmpty()) {
            reviewIn(REVIEW_NANOS);
        } else if (pausing && (superseded > 0 || warm > 0)) {
            reviewIn(failedAt + pause - now);
        }
        all.forgetIfUnused(this);
    }

    private int mostDials() {
        if (multiplexed) return MAX_MULTIPLEXED_DIALS;
        return quickestDial > FAR_NANOS && latency > FAR_NANOS ? MAX_FAR_DIALS : MAX_DIALS;
    }

    private void reviewIn(long nanos) {
        if (all.isClosed()) return;
        if (review instanceof ScheduledFuture<?> due && due.getDelay(NANOSECONDS) <= nanos) return;
        if (review != null) review.cancel(false);
        Runnable task = () -> {
            review = null;
            review();
        };
        review = all.loop.schedule(task, nanos, NANOSECONDS);
    }

    /** Only a configured server is looked up afresh. A stranger's keeps the addresses that the allow list passed. */
    private void dialSpare(int count) {
        if (warm == 0) {
            for (int i = 0; i < count && !addresses.isEmpty(); i++) dial(addresses);
        } else if (!resolving) {
            resolving = true;
            Future<List<InetAddress>> lookUp = all.connector.resolve(origin.host());
            lookUp.addListener(done -> {
                resolving = false;
                if (lookUp.isSuccess() && !lookUp.getNow().isEmpty()) {
                    addresses = lookUp.getNow();
                    for (int i = 0; i < count && !all.isClosed(); i++) dial(addresses);
                } else {
                    backOff();
                    reviewIn(pause);
                }
            });
        }
    }

    private void dial(List<InetAddress> choice) {
        Dial dial = new Dial(
                this,
                choice.stream().sorted(Comparator.comparing(doubted::contains)).toList());
        dials.add(dial);
        all.dials++;
        dial.tryNextAddress();
    }

    private void forget(Dial dial) {
        if (dials.remove(dial)) all.dials--;
    }

    private void backOff() {
        failedAt = System.nanoTime();
        pause = Math.min(Math.max(FIRST_PAUSE_NANOS, 2 * pause), LONGEST_PAUSE_NANOS);
    }
}
