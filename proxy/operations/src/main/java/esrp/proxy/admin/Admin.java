package esrp.proxy.admin;

import esrp.proxy.http.Handler;
import esrp.proxy.http.Routes;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The API and the console, as docs/api.md describes them. */
public final class Admin implements AutoCloseable {
    private final Managed proxy;
    private final Access access;
    private final Traffic traffic;

    // Apart, so that a long search never delays closing a queue.
    private final Worker reads = new Worker("esrp-admin-reads");
    private final Worker changes = new Worker("esrp-admin-changes");

    public Admin(Managed proxy, String token) {
        this.proxy = proxy;
        this.access =
                new Access(token, proxy.config().get().admin().getAddress().isLoopbackAddress());
        this.traffic = new Traffic(proxy.registry());
    }

    public Routes addTo(Routes routes) {
        StatusApi status = new StatusApi(proxy);
        QueuesApi queues = new QueuesApi(proxy.node().farm(), proxy.closedQueues());
        AreasApi areas = new AreasApi(proxy.mappings());
        CallsApi calls =
                new CallsApi(new RecordFiles(proxy.config().get().records().file()));
        ConsoleFiles files = new ConsoleFiles();
        Routes api = new Routes()
                .get("/api/status", request -> status.show())
                .get("/api/traffic", request -> ApiJson.ok(traffic.toJson()))
                .async("GET", "/api/queues", reads.doing(request -> queues.list()))
                .async("GET", "/api/areas", reads.doing(request -> areas.list()))
                .async("GET", "/api/calls", reads.doing(calls::list))
                .async("GET", "/api/calls/{id}", reads.doing(calls::show))
                .async("POST", "/api/queues/close", changes.doing(request -> queues.setClosed(request, true)))
                .async("POST", "/api/queues/open", changes.doing(request -> queues.setClosed(request, false)))
                .async("DELETE", "/api/mappings", changes.doing(areas::dropAll))
                .async("DELETE", "/api/mappings/{id}", changes.doing(areas::drop))
                .async("POST", "/api/reload", changes.doing(status::reload))
                .async("PUT", "/api/service-state", changes.doing(status::setServiceState))
                .get("/", request -> files.get("index.html"))
                .get("/console/{name}", request -> files.get(request.parameter("name")));
        Handler guarded = access.guard(api);
        routes.async("GET", "/", guarded).async("GET", "/console/*", guarded);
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
        reads.close();
        changes.close();
    }
}
