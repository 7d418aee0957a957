package esrp.proxy.server;

import esrp.proxy.admin.Admin;
import esrp.proxy.admin.DiscrepanciesApi;
import esrp.proxy.admin.HistoryApi;
import esrp.proxy.admin.Managed;
import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.config.ListenAddress;
import esrp.proxy.config.Reload;
import esrp.proxy.core.Node;
import esrp.proxy.core.ProxyCore;
import esrp.proxy.esinet.state.upstream.OwnState;
import esrp.proxy.gis.LiveMap;
import esrp.proxy.history.History;
import esrp.proxy.http.HttpMetrics;
import esrp.proxy.http.HttpServer;
import esrp.proxy.http.Routes;
import esrp.proxy.journal.RingJournal;
import esrp.proxy.time.Clock;
import esrp.proxy.wire.Transport;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running proxy. Its methods may be called from any thread but a lane. */
public final class Server implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);

    /** How long a drain goes on after the last call was answered, so that its ACK passes: SIP's T1. */
    private static final Duration QUIET = Duration.ofMillis(500);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Teardown teardown = new Teardown();
    private final Parts parts;
    private final Reloader reloader;
    private final Admin api;
    private final HttpServer admin;

    private Server(Inputs inputs, Supplier<Config> source, boolean persistent) throws IOException {
        try {
            if (inputs.liveMap() != null) teardown.add(inputs.liveMap());
            parts = new Parts(inputs, persistent, registry, teardown);
            reloader = teardown.add(new Reloader(inputs, source, parts::reconfigure, registry));
            reloader.onBadPolicies(next -> parts.policies.report(next.policies()));
            History history =
                    teardown.add(new History(() -> config().records(), parts.journal, Clock.SYSTEM, registry));
            if (persistent) history.startIndexing();
            api = teardown.add(new Admin(managed(), parts.adminToken));
            api.with(parts.topCallers)
                    .with(new HistoryApi(history, parts.lookups.traces, Clock.SYSTEM))
                    .with(new DiscrepanciesApi(parts.lookups.discrepancies));
            admin = teardown.add(HttpServer.named("admin")
                    .at(inputs.config().admin())
                    .tls(inputs.config().adminTls() ? parts.tls::server : null)
                    .metrics(new HttpMetrics(registry, "admin"))
                    .start(api.addTo(new Probes(parts.routing, registry).addTo(new Routes()))));
            api.tickOn(admin.executor());
        } catch (IOException | RuntimeException | Error e) {
            teardown.close();
            throw e;
        }
    }

    /**
     * Starts a proxy that is ready at once, though its first calls may be slow.
     *
     * @throws IOException with one line, if a port or the state folder is in use
     * @throws ConfigException if a file that the configuration names cannot be used
     */
    public static Server start(Config config) throws IOException {
        return new Server(Inputs.toStart(config), () -> config, true).becomeReady();
    }

    /** As {@link #start}, but warms up first. Calls that come meanwhile are routed. */
    public static Server startWarm(Config config) throws IOException {
        return startWarm(Inputs.toStart(config), () -> config);
    }

    /** As {@link #startWarm}, from a file that {@link #reload()} reads again. Its warnings go to the log. */
    public static Server startFrom(Path file) throws IOException {
        return startFrom(file, new CompletableFuture<>());
    }

    /** @param stopping ends the compiling of a map, for which the start or a reload might otherwise wait minutes */
    public static Server startFrom(Path file, CompletionStage<?> stopping) throws IOException {
        ConfigFile first = ConfigFile.read(file);
        Inputs inputs = Inputs.toStart(first.config());
        LiveMap map = inputs.liveMap();
        if (map != null) stopping.thenRun(map::stopCompiling);
        Server server = startWarm(inputs, () -> logWarnings(ConfigFile.read(file)));
        logWarnings(first);
        return server;
    }

    private static Server startWarm(Inputs inputs, Supplier<Config> source) throws IOException {
        return new Server(inputs, source, true).warmUp().becomeReady();
    }

    /** The private proxy that {@link WarmUp} calls through. */
    static Server startStandIn(Inputs inputs, boolean persistent) throws IOException {
        return new Server(inputs, inputs::config, persistent).becomeReady();
    }

    /** Runs the task on each thread that a call passes through. */
    void onEachCallThread(Runnable task) {
        parts.routing.onEachLane(core -> task.run());
        parts.lookups.loop.execute(task);
        if (parts.lookups.http.loggingLoop != null) parts.lookups.http.loggingLoop.execute(task);
    }

    private Managed managed() {
        return new Managed(
                this::config,
                parts.routing.node,
                parts.closedQueues,
                parts.lookups.lost,
                ownState(),
                reloader::reload,
                registry,
                reloader::next,
                reloader::warnings,
                parts.cluster,
                Release.version());
    }

    /** The SIP listeners, with the real number in place of port 0. */
    public List<ListenAddress> addresses() {
        return parts.transports.addresses();
    }

    /** The first listener of this transport. */
    public InetSocketAddress address(Transport transport) {
        return addresses().stream()
                .filter(listener -> listener.transport() == transport)
                .findFirst()
                .orElseThrow()
                .address();
    }

    public URI adminUrl(String path) {
        return admin.url(path);
    }

    public String adminToken() {
        return parts.adminToken;
    }

    public PrometheusMeterRegistry registry() {
        return registry;
    }

    public RingJournal journal() {
        return parts.journal;
    }

    /** What the proxy tells its subscribers of itself. An operator may set the service state and the posture. */
    public OwnState ownState() {
        return parts.events.own;
    }

    /** Where DequeueRegistration is served, or null. */
    public @Nullable InetSocketAddress dequeueAddress() {
        return parts.dequeue.address();
    }

    /** The configuration in force. */
    public Config config() {
        return reloader.running();
    }

    /** Reads the configuration and its files again, and logs the outcome. It waits for the disk. */
    public Reload reload() {
        return api.audited(reloader::reload);
    }

    /** As {@link #reload()}, with this configuration. */
    public Reload reload(Config next) {
        return api.audited(() -> reloader.reload(() -> next));
    }

    /**
     * Stops being ready, and waits up to drain-timeout for calls that are being set up. New calls are still routed.
     * Those that are left get 503, which sends them to another node.
     */
    public void drain() throws InterruptedException {
        Node node = parts.routing.node;
        node.setReady(false);
        parts.events.drain();
        LOG.info("Draining: {} calls are being set up", node.callsInSetUp());
        long start = System.nanoTime();
        long busy = start;
        for (long now = start;
                now - busy < QUIET.toNanos()
                        && now - start < config().drainTimeout().toNanos();
                now = System.nanoTime()) {
            if (node.callsInSetUp() > 0) busy = now;
            Thread.sleep(10);
        }
        if (node.callsInSetUp() == 0) return;
        LOG.warn("Giving up {} calls that are still unanswered", node.callsInSetUp());
        parts.routing
                .onEachLane(ProxyCore::giveUpCalls)
                .completeOnTimeout(null, 2, TimeUnit.SECONDS)
                .join();
        Thread.sleep(QUIET.toMillis());
    }

    /** Stops at once, and saves what outlives a restart. */
    @Override
    public synchronized void close() {
        teardown.close();
    }

    private Server warmUp() {
        WarmUp warmUp = teardown.add(new WarmUp(config()));
        warmUp.beforeReady();
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        List<Long> lanes = new CopyOnWriteArrayList<>();
        onEachCallThread(() -> lanes.add(Thread.currentThread().getId()));
        warmUp.goOnBeside(
                () -> (long) count("esrp.calls"),
                () -> lanes.stream().mapToLong(threads::getThreadCpuTime).sum());
        return this;
    }

    /** The sum of a counter's series that have these tags. */
    double count(String name, String... tags) {
        return registry.get(name).tags(tags).meters().stream()
                .mapToDouble(meter -> meter.measure().iterator().next().getValue())
                .sum();
    }

    private Server becomeReady() {
        parts.lookups.lost.loaded().join();
        parts.lookups.map.awaitReady();
        parts.policies.awaitStore();
        parts.cluster.awaitOrders();
        parts.routing.node.setReady(true);
        return this;
    }

    private static Config logWarnings(ConfigFile file) {
        file.warnings().forEach(LOG::warn);
        return file.config();
    }
}
