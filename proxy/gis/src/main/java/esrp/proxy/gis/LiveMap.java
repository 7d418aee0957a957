package esrp.proxy.gis;

import static java.util.concurrent.TimeUnit.SECONDS;

import esrp.lost.mapping.LocalBoundaries;
import esrp.proxy.gis.address.AddressIndex;
import esrp.proxy.metrics.EnumCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The map that a running proxy routes by. One thread of low priority opens, checks and compiles maps, one job after
 * another, and the map in use stays until its successor is whole.
 */
public final class LiveMap implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LiveMap.class);

    /** How long a start waits for changed files to be compiled, before it goes on with the map that it had. */
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    /** How long look-ups that have begun may still use a map that was replaced. */
    private static final int GRACE_SECONDS = 10;

    /** @param compiled null if there are no files, or while only their areas have been read */
    private record Edition(
            List<Path> files,
            String name,
            LocalBoundaries boundaries,
            @Nullable CompiledMap compiled) {
        static final Edition NONE = new Edition(List.of(), "", LocalBoundaries.NONE, null);

        Edition(List<Path> files, String name, CompiledMap compiled) {
            this(files, name, compiled.boundaries, compiled);
        }
    }

    private final MapFolder folder;
    private final ScheduledThreadPoolExecutor jobs = new ScheduledThreadPoolExecutor(
            1,
            job -> {
                Thread thread = new Thread(job, "esrp-map");
                thread.setDaemon(true);
                thread.setPriority(Thread.MIN_PRIORITY);
                return thread;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    private final CompletableFuture<Void> ready = new CompletableFuture<>();
    private final List<CompiledMap> opened = new ArrayList<>();
    private volatile Edition current = Edition.NONE;
    private volatile @Nullable Edition loaded;
    private volatile Runnable onChange = () -> {};
    private volatile Consumer<AddressIndex.Step> onLookUp = step -> {};
    private volatile boolean compiling;
    private volatile boolean failing;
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
        if (files.isEmpty() && current.files.isEmpty()) {
            loaded = null;
            return LocalBoundaries.NONE;
        } else if (jobs.isShutdown()) {
            throw new InterruptedIOException("stopped");
        }
        return await(jobs.submit(() -> loaded = obtain(files))).boundaries;
    }

    /** Routes by this map, if it is what {@link #load} gave last. */
    public void commit(LocalBoundaries boundaries) {
        Edition next = loaded;
        if (next != null && next.boundaries == boundaries) {
            install(next);
            loaded = null;
        }
    }

    public LocalBoundaries current() {
        return current.boundaries;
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
        onLookUp = new EnumCounter<>(
                registry,
                "esrp.address.lookups",
                "Look-ups of street addresses, by the step that decided.",
                "step",
                AddressIndex.Step.class)::increment;
        gauge(
                registry,
                "esrp.map.areas",
                "Service areas in the operator's own map.",
                () -> current().size());
        gauge(
                registry,
                "esrp.map.addresses",
                "Address points and centrelines in it.",
                () -> current().addresses() instanceof AddressIndex index ? index.points() + index.centrelines() : 0);
        gauge(registry, "esrp.map.flaws", "Its features that were repaired or left out.", () -> {
            CompiledMap map = current.compiled;
            return map == null ? 0 : map.flaws;
        });
        gauge(registry, "esrp.map.compiling", "1 while a map is being compiled.", () -> compiling ? 1 : 0);
        gauge(
                registry,
                "esrp.map.failing",
                "1 if the map's files could not be compiled, so that an older map or a part routes.",
                () -> failing ? 1 : 0);
        ownsFolder = true;
        if (!current.files.isEmpty()) jobs.execute(this::tidy);
    }

    /** Ends all work and all waiting for it. The map in use goes on routing. */
    public void stopCompiling() {
        jobs.shutdownNow().forEach(job -> ((Future<?>) job).cancel(false));
        ready.complete(null);
    }

    @Override
    public void close() {
        stopCompiling();
        try {
            if (jobs.awaitTermination(5, SECONDS)) opened.forEach(CompiledMap::close);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void start(List<Path> files) throws IOException {
        if (files.isEmpty()) {
            ready.complete(null);
            return;
        }
        String name = MapFolder.name(files);
        CompiledMap same = folder.find(name);
        if (same != null) {
            Edition edition = new Edition(files, name, same);
            current = edition;
            jobs.execute(() -> openAndVerify(edition, same));
            return;
        }
        CompiledMap old = folder.previous(files, name);
        CompletableFuture<Void> routing = new CompletableFuture<>();
        if (old != null) {
            current = new Edition(files, MapFolder.nameOf(old.folder), old);
            routing.completeOnTimeout(null, PATIENCE.toSeconds(), SECONDS).thenRun(() -> ready.complete(null));
        }
        jobs.execute(() -> compileAtStart(files, name, routing));
        await(routing);
    }

    private void openAndVerify(Edition edition, CompiledMap map) {
        try {
            adopt(edition).openIndex();
            ready.complete(null);
            map.verify();
        } catch (IOException | RuntimeException e) {
            rebuild(edition, e);
        } finally {
            ready.complete(null);
        }
    }

    /** With no older map, the areas route while the addresses are compiled, and a bad file stops the start. */
    private void compileAtStart(List<Path> files, String name, CompletableFuture<Void> routing) {
        Edition old = current;
        try {
            if (old.compiled != null) adopt(old).openIndex();
            install(compile(files, name, areas -> {
                if (old.compiled == null) {
                    current = new Edition(files, "areas", areas, null);
                    routing.complete(null);
                }
            }));
        } catch (IOException | RuntimeException e) {
            if (old.compiled != null || !routing.completeExceptionally(e)) {
                fail(old.compiled == null ? "only its areas route" : "the old map stays", e);
            }
        } finally {
            routing.complete(null);
            ready.complete(null);
        }
    }

    private Edition obtain(List<Path> files) throws IOException {
        String name = files.isEmpty() ? "" : MapFolder.name(files);
        for (Edition known : new Edition[] {current, loaded, Edition.NONE}) {
            if (known != null && known.name.equals(name)) return known;
        }
        return compile(files, name, areas -> {});
    }

    private Edition compile(List<Path> files, String name, Consumer<LocalBoundaries> areasRead) throws IOException {
        compiling = true;
        try {
            long start = System.nanoTime();
            CompiledMap map = folder.compile(files, name, areasRead);
            LOG.info(
                    "Compiled the map in {} s: {} areas, {} address points, {} centrelines",
                    Math.round((System.nanoTime() - start) / 1e9),
                    map.boundaries.size(),
                    map.index == null ? 0 : map.index.points(),
                    map.index == null ? 0 : map.index.centrelines());
            Edition edition = new Edition(files, name, map);
            adopt(edition);
            return edition;
        } finally {
            compiling = false;
        }
    }

    /** Takes on the duty to close the edition's map, and to rebuild it if it turns out to be damaged. */
    private CompiledMap adopt(Edition edition) {
        CompiledMap map = Objects.requireNonNull(edition.compiled);
        opened.add(map);
        AtomicBoolean told = new AtomicBoolean();
        if (map.index != null) {
            map.index.listen(new AddressIndex.Listener() {
                @Override
                public void lookedUp(AddressIndex.Step step) {
                    onLookUp.accept(step);
                }

                @Override
                public void damaged(Throwable cause) {
                    if (told.compareAndSet(false, true)) jobs.execute(() -> rebuild(edition, cause));
                }
            });
        }
        return map;
    }

    private void rebuild(Edition damaged, Throwable cause) {
        if (current != damaged || jobs.isShutdown()) return;
        LOG.warn("The compiled map is damaged, so it is compiled again: {}", cause.getMessage());
        // Without its name, a reload does not take it for a map of the files.
        Edition nameless = new Edition(damaged.files, "damaged", damaged.boundaries, damaged.compiled);
        current = nameless;
        try {
            Edition next = compile(damaged.files, MapFolder.name(damaged.files), areas -> {});
            if (current == nameless) install(next);
        } catch (IOException e) {
            fail("the damaged map stays", e);
        }
    }

    private void install(Edition next) {
        failing = false;
        if (next != current) {
            current = next;
            onChange.run();
            jobs.execute(this::tidy);
        }
    }

    private void tidy() {
        List<CompiledMap> unused = new ArrayList<>(opened);
        List<Path> kept = new ArrayList<>();
        for (Edition edition : new Edition[] {loaded, current}) {
            if (edition != null && edition.compiled != null) {
                unused.remove(edition.compiled);
                kept.add(edition.compiled.folder);
            }
        }
        opened.removeAll(unused);
        jobs.schedule(() -> unused.forEach(CompiledMap::close), GRACE_SECONDS, SECONDS);
        if (ownsFolder) folder.keepOnly(kept);
    }

    private void fail(String consequence, Exception cause) {
        failing = true;
        if (!jobs.isShutdown()) LOG.error("The map cannot be compiled, so {}: {}", consequence, cause.getMessage());
    }

    private static void gauge(MeterRegistry registry, String name, String help, Supplier<Number> value) {
        Gauge.builder(name, value).description(help).register(registry);
    }

    private static <T> T await(Future<T> job) throws IOException {
        try {
            return job.get();
        } catch (CancellationException e) {
            throw new InterruptedIOException("stopped");
        } catch (ExecutionException e) {
            throw new IOException(e.getCause() instanceof IOException cause ? cause.getMessage() : e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("stopped");
        }
    }
}
