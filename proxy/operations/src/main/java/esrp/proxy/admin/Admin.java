package esrp.proxy.admin;

import static java.util.concurrent.CompletableFuture.completedFuture;

import esrp.proxy.cluster.Questions;
import esrp.proxy.http.Handler;
import esrp.proxy.http.Routes;
import esrp.proxy.time.Clock;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The API and the console, as docs/api.md describes them. */
public final class Admin implements AutoCloseable {
    private final Managed proxy;
    private final Access access;
    private final Traffic traffic;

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
        Relay relay = new Relay(Questions.alone(proxy.config().get().name()));
        this.api = new Api(
                new Api.Context(() -> new PsapNames(proxy.node().farm(), proxy.mappings()::areas), audit, relay));
        StatusApi status = new StatusApi(proxy);
        QueuesApi queues = new QueuesApi(proxy.node().farm(), proxy.closedQueues());
        AreasApi areas = new AreasApi(proxy.mappings());
        CallsApi calls =
                new CallsApi(new RecordFiles(proxy.config().get().records().file()));
        api.get("/api/status", Permission.READ, request -> status.show())
                .get("/api/traffic", Permission.READ, request -> ApiJson.ok(traffic.toJson()))
                .get("/api/queues", Permission.READ_ALL, request -> queues.list())
                .get("/api/areas", Permission.READ_ALL, request -> areas.list())
                .get("/api/calls", Permission.READ_ALL, request -> calls.list(request.http()), "q", "limit")
                .get("/api/calls/{id}", Permission.READ_ALL, request -> calls.show(request.http()))
                .on(
                        "POST",
                        "/api/queues/close",
                        Permission.OPERATE_ALL,
                        request -> queues.setClosed(request, true),
                        "uri")
                .on(
                        "POST",
                        "/api/queues/open",
                        Permission.OPERATE_ALL,
                        request -> queues.setClosed(request, false),
                        "uri")
                .on("DELETE", "/api/mappings", Permission.ADMINISTER, areas::dropAll)
                .on("DELETE", "/api/mappings/{id}", Permission.ADMINISTER, areas::drop)
                .on("POST", "/api/reload", Permission.ADMINISTER, status::reload)
                .on(
                        "PUT",
                        "/api/service-state",
                        Permission.ADMINISTER,
                        status::setServiceState,
                        "state",
                        "reason",
                        "posture");
        relay.serve(api);
    }

    /** Adds more routes. Each takes the place of any that has its method and pattern. */
    public Admin with(ApiPart part) {
        part.addTo(api);
        return this;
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
        Runnable tick = () -> {
            traffic.sample(System.currentTimeMillis(), System.nanoTime());
            proxy.closedQueues().enforce();
        };
        executor.scheduleWithFixedDelay(tick, Traffic.SAMPLE_SECONDS, Traffic.SAMPLE_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        api.close();
        audit.close();
    }
}
