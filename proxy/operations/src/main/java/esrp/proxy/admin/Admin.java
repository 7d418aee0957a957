package esrp.proxy.admin;

import static java.util.concurrent.CompletableFuture.completedFuture;

import esrp.proxy.config.Reload;
import esrp.proxy.http.Handler;
import esrp.proxy.http.Routes;
import esrp.proxy.time.Clock;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The API and the console, as docs/api.md describes them. */
public final class Admin implements AutoCloseable {
    private final Managed proxy;
    private final Access access;
    private final Traffic traffic;

    private final Reloads reloads;
    private final QueueLog queueLog;
    private final Api api;
    private final Audit audit;

    public Admin(Managed proxy, String token) {
        this.proxy = proxy;
        this.access = new Access(
                token,
                () -> proxy.config().get().adminUsers(),
                proxy.config().get().admin().getAddress().isLoopbackAddress());
        this.traffic = new Traffic(proxy.registry());
        this.audit = new Audit(proxy.closedQueues().state, Clock.SYSTEM);
        NodeRelay relay = new NodeRelay(proxy.cluster().questions());
        this.api = new Api(
                new Api.Context(() -> new PsapNames(proxy.node().farm(), proxy.mappings()::areas), audit, relay));
        this.reloads = new Reloads(proxy, audit);
        this.queueLog = new QueueLog(proxy.node().farm());
        ServiceStateApi service = new ServiceStateApi(proxy);

        List.of(
                        new StatusApi(proxy, service, reloads),
                        service,
                        reloads,
                        new QueuesApi(proxy.controls()),
                        new ClosuresApi(proxy),
                        new DiversionsApi(proxy),
                        new AreasApi(proxy),
                        new AuditApi(audit))
                .forEach(this::with);
        api.get("/api/traffic", Permission.READ, request -> ApiJson.ok(traffic.toJson()));
        relay.serve(api);
    }

    /** Adds more routes. Each takes the place of any that has its method and pattern. */
    public Admin with(ApiPart part) {
        part.addTo(api);
        return this;
    }

    List<Api.Route> routes() {
        return api.routes();
    }

    /** Runs a reload that no user of the API asked for, so that it is audited and shown like any other. */
    public Reload audited(Supplier<Reload> reload) {
        return reloads.run(Audit.Actor.SIGNAL, reload);
    }

    public Routes addTo(Routes routes) {
        ConsoleFiles files = new ConsoleFiles();
        Handler console = access.guard((request, user) -> completedFuture(files.get(request.path())));
        Handler guarded = access.guard((request, user) -> api.handle(request, user, false));
        routes.async("GET", "/", console).async("GET", "/console/*", console);
        for (String method : new String[] {"GET", "POST", "PUT", "DELETE"}) routes.async(method, "/api/*", guarded);
        return routes;
    }

    /** Starts the little that goes on while nobody watches. It ends with the executor, which is the HTTP server's. */
    public void tickOn(ScheduledExecutorService executor) {
        Runnable sample = () -> traffic.sample(System.currentTimeMillis(), System.nanoTime());
        executor.scheduleWithFixedDelay(sample, Traffic.SAMPLE_SECONDS, Traffic.SAMPLE_SECONDS, TimeUnit.SECONDS);
        executor.execute(() -> tick(executor));
    }

    /** At least each second, since the time of day may jump. */
    private void tick(ScheduledExecutorService executor) {
        long millis = 1000;
        try {
            queueLog.look();
            millis = Math.min(millis, proxy.controls().tick().toMillis() + 1);
        } finally {
            if (!executor.isShutdown()) executor.schedule(() -> tick(executor), millis, TimeUnit.MILLISECONDS);
        }
    }

    @Override
    public void close() {
        api.close();
        audit.close();
    }
}
