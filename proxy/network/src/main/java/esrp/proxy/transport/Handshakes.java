package esrp.proxy.transport;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.channel.EventLoop;
import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Starts the TLS handshakes that strangers ask of one lane, a few at a time and from each source in turn, so that a
 * crowd of them delays no call. It limits the proxy's own work only: a client that is slow to answer holds up nobody.
 */
final class Handshakes {
    private static final long GAP_NANOS = MICROSECONDS.toNanos(500);

    /** Certificate checks and signatures that may be waiting for the strangers' thread. */
    private static final int MAX_TASKS = 2;

    private final EventLoop loop;
    private final Executor worker;
    private final Map<InetAddress, Set<Runnable>> waiting = new LinkedHashMap<>();
    private final AtomicInteger tasks = new AtomicInteger();
    private boolean pacing;

    Handshakes(EventLoop loop, Executor worker) {
        this.loop = loop;
        this.worker = worker;
    }

    /** Runs {@code start} on the lane, at once if there is no crowd. */
    void await(InetAddress source, Runnable start) {
        waiting.computeIfAbsent(source, first -> new LinkedHashSet<>()).add(start);
        if (!pacing) startNext();
    }

    void withdraw(InetAddress source, Runnable start) {
        Set<Runnable> starts = waiting.get(source);
        if (starts != null && starts.remove(start) && starts.isEmpty()) waiting.remove(source);
    }

    /** Does a stranger's public-key arithmetic. */
    void work(Runnable task) {
        worker.execute(() -> {
            try {
                task.run();
            } finally {
                tasks.decrementAndGet();
            }
        });
        tasks.incrementAndGet();
    }

    private void startNext() {
        pacing = !waiting.isEmpty();
        if (!pacing) return;
        loop.schedule(this::startNext, GAP_NANOS, NANOSECONDS);
        if (tasks.get() >= MAX_TASKS) return;
        InetAddress source = waiting.keySet().iterator().next();
        Set<Runnable> starts = requireNonNull(waiting.remove(source));
        Runnable start = starts.iterator().next();
        starts.remove(start);
        if (!starts.isEmpty()) waiting.put(source, starts);
        start.run();
    }
}
