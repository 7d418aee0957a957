package esrp.lost.http;

import esrp.lost.http.HttpReply.Failure;
import esrp.lost.http.Target.Origin;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Decides when each request has its turn, and keeps idle connections. Used on one event loop. */
final class Pool {
    private static final int MAX_IDLE = 512;

    /** A reply up to this size is never failed for the memory that other replies hold. */
    private static final int SMALL_REPLY = 16 << 10;

    private static final class Server {
        final Set<Exchange> active = new LinkedHashSet<>();
        final Deque<Exchange> waiting = new ArrayDeque<>();
    }

    private final PooledHttp.Limits limits;
    private final Map<Origin, Server> servers = new HashMap<>();
    private final Deque<Connection> idle = new ArrayDeque<>();
    private final AtomicInteger active = new AtomicInteger();
    private final AtomicLong shed = new AtomicLong();
    private long replyBytes;
    private long generation;
    private boolean closed;

    Pool(PooledHttp.Limits limits) {
        this.limits = limits;
    }

    /** Calls {@link Exchange#proceed} now or later, or fails the exchange. */
    void enter(Origin origin, Exchange exchange) {
        if (closed) {
            exchange.fail(Failure.CLOSED, "the client is closed");
            return;
        }
        Server server = servers.computeIfAbsent(origin, unused -> new Server());
        if (server.active.size() >= limits.requestsPerServer()) {
            server.waiting.addLast(exchange);
            if (server.waiting.size() > limits.waitingPerServer()) {
                shed(server.waiting.getFirst());
            }
            return;
        }
        server.active.add(exchange);
        if (active.incrementAndGet() > limits.requests()) {
            Server busiest = Collections.max(servers.values(), Comparator.comparingInt(s -> s.active.size()));
            shed(busiest.active.iterator().next());
        }
        exchange.proceed();
    }

    void leave(Origin origin, Exchange exchange) {
        Server server = servers.get(origin);
        if (server == null) {
            return;
        }
        if (!server.active.remove(exchange)) {
            server.waiting.remove(exchange);
        } else if (active.decrementAndGet() < limits.requests() && !server.waiting.isEmpty()) {
            // The newest has the most time left in which to succeed.
            Exchange next = server.waiting.removeLast();
            server.active.add(next);
            active.incrementAndGet();
            next.proceedSoon();
        }
        if (server.active.isEmpty() && server.waiting.isEmpty()) {
            servers.remove(origin);
        }
    }

    /** The most recently used idle connection that suits. */
    @Nullable
    Connection takeIdle(Predicate<Connection> suits) {
        for (Iterator<Connection> each = idle.descendingIterator(); each.hasNext(); ) {
            Connection connection = each.next();
            if (!connection.isOpen()) {
                each.remove();
            } else if (suits.test(connection)) {
                each.remove();
                return connection;
            }
        }
        return null;
    }

    void keep(Connection connection) {
        if (closed || connection.generation() != generation) {
            connection.close();
            return;
        }
        connection.rest();
        idle.addLast(connection);
        if (idle.size() > MAX_IDLE) {
            idle.removeFirst().close();
        }
    }

    void closeIdle(Origin origin) {
        idle.stream().filter(each -> each.origin().equals(origin)).forEach(Connection::close);
        idle.removeIf(each -> each.origin().equals(origin));
    }

    void retireConnections() {
        generation++;
        idle.forEach(Connection::close);
        idle.clear();
    }

    long generation() {
        return generation;
    }

    /** Accounts for {@code more} bytes of a reply that then has {@code size}; false if there is no room. */
    boolean reserve(int more, int size) {
        if (size > SMALL_REPLY && replyBytes + more > limits.replyBytes()) {
            shed.incrementAndGet();
            return false;
        }
        replyBytes += more;
        return true;
    }

    void release(int bytes) {
        replyBytes -= bytes;
    }

    int active() {
        return active.get();
    }

    long shed() {
        return shed.get();
    }

    void close() {
        closed = true;
        List<Exchange> all = new ArrayList<>();
        for (Server server : servers.values()) {
            all.addAll(server.waiting);
            all.addAll(server.active);
        }
        all.forEach(exchange -> exchange.fail(Failure.CLOSED, "the client is closed"));
        retireConnections();
    }

    private void shed(Exchange exchange) {
        shed.incrementAndGet();
        exchange.fail(Failure.OVERLOADED, "");
    }
}
