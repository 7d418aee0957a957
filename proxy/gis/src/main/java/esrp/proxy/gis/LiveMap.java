package esrp.proxy.gis;

import static java.util.concurrent.TimeUnit.SECONDS;

import esrp.lost.mapping.LocalBoundaries;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides which map a running proxy routes by. The map in use stays until its successor is whole. */
public final class LiveMap implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LiveMap.class);

    /** How long a start waits for changed files to be compiled, before it goes on with the map that it had. */
    private static final int PATIENCE_SECONDS = 10;

    /** How long look-ups that have begun may still use a map that was replaced. */
    private static final Duration GRACE = Duration.ofSeconds(10);

    private final MapFolder folder;
    private final MapThread thread = new MapThread();
    private final CompletableFuture<Void> ready = new CompletableFuture<>();

    /** The maps that have yet to be closed. Only the map's thread uses it. */
    private final List<CompiledMap> opened = new ArrayList<>();

    private volatile Edition current = Edition.NONE;
    private final MapMeters meters = new MapMeters(() -> current);

    /** What a reload has compiled, until it is committed. */
    private volatile @Nullable Edition pending;

    private volatile Runnable onChange = () -> {};
    private volatile boolean ownsFolder;
    private boolean started;

    public LiveMap(Path stateDir) {
        folder = new MapFolder(stateDir, doing -> LOG.info("Compiling the map: {}", doing));
    }

    /**
     * The first call starts to route by these files, and returns as soon as there is something to route by. A later one
     * waits until they are compiled, and changes nothing until {@link #commit}.
     *
     * @throws IOException with one line that names the file and the cause
     */
    public LocalBoundaries load(List<Path> files) throws IOException {
        if (!started) {
            started = true;
            start(files);
            return current();
        }
        if (files.isEmpty() && current == Edition.NONE) {
            pending = null;
            return LocalBoundaries.NONE;
        }
        return thread.call(() -> pending = files.isEmpty() ? Edition.NONE : obtain(files))
                .boundaries();
    }

    /** Routes by this map, if it is what {@link #load} gave last. */
    public void commit(LocalBoundaries boundaries) {
        Edition next = pending;
        if (next != null && next.boundaries() == boundaries) {
            install(next);
            pending = null;
        }
    }

    public LocalBoundaries current() {
        return current.boundaries();
    }

    /** Completes when the start has the best map that it will wait for, with its addresses open. It never fails. */
    public CompletableFuture<Void> ready() {
        return ready.copy();
    }

    /**
     * Call it once the state folder is known to be this process's own.
     *
     * @param listener is told when {@link #current} has changed
     */
    public void attach(MeterRegistry registry, Runnable listener) {
        onChange = listener;
        meters.register(registry);
        ownsFolder = true;
        if (!current.files().isEmpty()) thread.run(this::retireUnused);
    }

    /** Ends all work and all waiting for it. The map in use goes on routing. */
    public void stopCompiling() {
        thread.stop();
        ready.complete(null);
    }

    @Override
    public void close() {
        stopCompiling();
        if (thread.awaitEnd()) opened.forEach(CompiledMap::close);
    }

    private void start(List<Path> files) throws IOException {
        if (files.isEmpty()) {
            ready.complete(null);
            return;
        }
        String name = MapName.of(files);
        CompiledMap same = folder.find(name);
        if (same != null) {
            current = new Edition(files, name, same);
            thread.run(() -> openAndVerify(same));
            return;
        }
        CompiledMap old = folder.previous(files, name);
        CompletableFuture<Void> routing = new CompletableFuture<>();
        if (old != null) {
            current = new Edition(files, old.name(), old);
            routing.completeOnTimeout(null, PATIENCE_SECONDS, SECONDS).thenRun(() -> ready.complete(null));
        }
        thread.run(() -> compileAtStart(files, name, old, routing));
        MapThread.await(routing);
    }

    private void openAndVerify(CompiledMap map) {
        try {
            watch(map).openIndex();
            ready.complete(null);
            map.verify();
        } catch (IOException | RuntimeException e) {
            rebuild(map, e);
        } finally {
            ready.complete(null);
        }
    }

    /** With no older map, the areas route while the addresses are compiled, and a bad file stops the start. */
    private void compileAtStart(
            List<Path> files, String name, @Nullable CompiledMap old, CompletableFuture<Void> routing) {
        try {
            if (old != null) openOld(old);
            install(compile(files, name, areas -> {
                if (old == null) {
                    current = new Edition(files, null, areas, null);
                    routing.complete(null);
                }
            }));
        } catch (IOException | RuntimeException e) {
            if (old != null || !routing.completeExceptionally(e)) {
                fail(old == null ? "only its areas route" : "the old map stays", e);
            }
        } finally {
            routing.complete(null);
            ready.complete(null);
        }
    }

    private void openOld(CompiledMap old) {
        try {
            watch(old).openIndex();
        } catch (IOException | RuntimeException e) {
            LOG.warn("The old map's addresses cannot be used while the new map is compiled: {}", e.getMessage());
        }
    }

    private Edition obtain(List<Path> files) throws IOException {
        String name = MapName.of(files);
        for (Edition known : new Edition[] {current, pending}) {
            if (known != null && name.equals(known.name())) return known;
        }
        return compile(files, name, areas -> {});
    }

    private Edition compile(List<Path> files, String name, Consumer<LocalBoundaries> areasRead) throws IOException {
        meters.compiling = true;
        try {
            return new Edition(files, name, watch(folder.compile(files, name, areasRead)));
        } finally {
            meters.compiling = false;
        }
    }

    /** From now on the map's look-ups are counted, damage to it starts a rebuild, and it is closed once unused. */
    private CompiledMap watch(CompiledMap map) {
        opened.add(map);
        AtomicBoolean told = new AtomicBoolean();
        if (map.index != null) {
            map.index.listen(meters::lookedUp, damage -> {
                if (told.compareAndSet(false, true)) thread.run(() -> rebuild(map, damage));
            });
        }
        return map;
    }

    private void rebuild(CompiledMap damaged, Throwable cause) {
        Edition was = current;
        if (was.compiled() != damaged || thread.isStopped()) return;
        LOG.warn("The compiled map is damaged, so it is compiled again: {}", cause.getMessage());
        // Without a name, a reload does not take it for a sound map of the files.
        Edition nameless = new Edition(was.files(), null, damaged);
        current = nameless;
        try {
            Edition next = compile(was.files(), MapName.of(was.files()), areas -> {});
            if (current == nameless) install(next);
        } catch (IOException e) {
            fail("the damaged map stays", e);
        }
    }

    private void install(Edition next) {
        meters.failing = false;
        if (next != current) {
            current = next;
            onChange.run();
            thread.run(this::retireUnused);
        }
    }

    private void retireUnused() {
        List<CompiledMap> used = Stream.of(pending, current)
                .filter(Objects::nonNull)
                .map(Edition::compiled)
                .filter(Objects::nonNull)
                .toList();
        List<CompiledMap> unused =
                opened.stream().filter(map -> !used.contains(map)).toList();
        opened.removeAll(unused);
        thread.runAfter(GRACE, () -> unused.forEach(CompiledMap::close));
        if (ownsFolder) folder.keepOnly(used);
    }

    private void fail(String consequence, Exception cause) {
        meters.failing = true;
        if (!thread.isStopped()) LOG.error("The map cannot be compiled, so {}: {}", consequence, cause.getMessage());
    }
}
