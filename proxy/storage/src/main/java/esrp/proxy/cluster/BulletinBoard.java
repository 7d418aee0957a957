package esrp.proxy.cluster;

import esrp.proxy.classify.Bulletins;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.Counter;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Passes {@link Bulletins} through a stream, in which a node that starts finds those of the last hours. */
final class BulletinBoard implements Bulletins, Share {
    /** Each entry is the poster's run, then a line for each bulletin: its kind, its time and its content. */
    private static final String STREAM = "esrp:v1:bulletins";

    /** A message on it says that the stream has grown. */
    private static final String CHANNEL = "esrp:v1:bulletins";

    private static final int MAX_WAITING = 50_000;
    private static final int MAX_ENTRIES = 10_000;
    private static final int ENTRY_CHARS = 8_000;
    private static final int ENTRIES_PER_TURN = 200;

    /** The longest call, and the half hour after it. */
    private static final Duration USEFUL_FOR = Duration.ofMinutes(270);

    private static final Map<String, Kind> KINDS =
            Stream.of(Kind.values()).collect(Collectors.toMap(Kind::name, kind -> kind));

    private record Bulletin(Kind kind, long millis, byte[] content) {}

    private final String run = UUID.randomUUID().toString();
    private final BlockingQueue<Bulletin> waiting = new LinkedBlockingQueue<>(MAX_WAITING);
    private final AtomicBoolean turnIsDue = new AtomicBoolean();
    private final List<Reader> readers;
    private final Consumer<Consumer<Redis>> soon;
    private final Clock clock;
    private final Counter dropped;
    private final List<String> unwritten = new ArrayList<>();
    private String lastRead = "0";
    private long trimmedMillis;
    private volatile boolean connected;

    /** {@code soon} runs a task on the cluster's thread, if Redis is there. */
    BulletinBoard(List<Reader> readers, Consumer<Consumer<Redis>> soon, Clock clock, Counter dropped) {
        this.readers = readers;
        this.soon = soon;
        this.clock = clock;
        this.dropped = dropped;
    }

    @Override
    public void post(Kind kind, byte[] content) {
        Bulletin bulletin = new Bulletin(kind, clock.epochMillis(), content);
        while (!waiting.offer(bulletin)) {
            if (waiting.poll() != null) dropped.increment();
        }
        // These are asked for within moments. The rest go with the next exchange.
        if (kind == Kind.TRANSFER || kind == Kind.LINK) takeATurnSoon();
    }

    private void takeATurnSoon() {
        if (connected && turnIsDue.compareAndSet(false, true)) soon.accept(this::takeATurn);
    }

    @Override
    public boolean hasNews() {
        return connected && !waiting.isEmpty();
    }

    @Override
    public void exchange(Redis redis, OtherNodes others) {
        redis.listen(CHANNEL, poster -> {
            if (!poster.equals(run)) takeATurnSoon();
        });
        connected = true;
        takeATurn(redis);
        long now = clock.epochMillis();
        if (Math.abs(now - trimmedMillis) > 60_000) {
            redis.trim(STREAM, now - USEFUL_FOR.toMillis());
            trimmedMillis = now;
        }
    }

    private void takeATurn(Redis redis) {
        turnIsDue.set(false);
        while (unwritten.size() < ENTRIES_PER_TURN && !waiting.isEmpty()) unwritten.add(nextEntry());
        if (!unwritten.isEmpty()) {
            for (; !unwritten.isEmpty(); unwritten.remove(0)) redis.append(STREAM, unwritten.get(0), MAX_ENTRIES);
            redis.publish(CHANNEL, run);
        }
        Map<String, String> entries = redis.entriesAfter(STREAM, lastRead, ENTRIES_PER_TURN);
        entries.forEach((id, entry) -> {
            lastRead = id;
            if (!entry.startsWith(run)) entry.lines().skip(1).forEach(this::read);
        });
        if (entries.size() == ENTRIES_PER_TURN) takeATurnSoon();
    }

    private String nextEntry() {
        StringBuilder entry = new StringBuilder(run);
        for (Bulletin next; entry.length() < ENTRY_CHARS && (next = waiting.poll()) != null; ) {
            entry.append('\n')
                    .append(next.kind)
                    .append(' ')
                    .append(next.millis)
                    .append(' ')
                    .append(Base64.getEncoder().encodeToString(next.content));
        }
        return entry.toString();
    }

    private void read(String line) {
        try {
            String[] words = line.split(" ");
            Kind kind = KINDS.get(words[0]);
            long age = Math.max(0, clock.epochMillis() - Long.parseLong(words[1]));
            if (kind == null || age > USEFUL_FOR.toMillis()) return;
            byte[] content = Base64.getDecoder().decode(words[2]);
            long now = clock.nanos();
            for (Reader reader : readers) {
                reader.read(kind, ByteBuffer.wrap(content), now - TimeUnit.MILLISECONDS.toNanos(age), now);
            }
        } catch (RuntimeException damaged) {
            dropped.increment();
        }
    }

    @Override
    public void onFailure() {
        connected = false;
        turnIsDue.set(false);
    }
}
