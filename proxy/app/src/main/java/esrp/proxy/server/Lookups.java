package esrp.proxy.server;

import esrp.codec.sip.SipUri;
import esrp.lost.held.HeldClient;
import esrp.lost.held.Locations;
import esrp.lost.mapping.LostClient;
import esrp.lost.mapping.LostSettings;
import esrp.lost.mapping.MappingRequest;
import esrp.lost.mapping.Scheduler;
import esrp.proxy.classify.DialStrings;
import esrp.proxy.classify.OwnNames;
import esrp.proxy.config.Config;
import esrp.proxy.config.LocationConfig;
import esrp.proxy.config.LostConfig;
import esrp.proxy.config.SourceDefault;
import esrp.proxy.dns.Dns;
import esrp.proxy.esinet.discrepancy.Discrepancies;
import esrp.proxy.esinet.logging.EventLog;
import esrp.proxy.lane.Lanes;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import esrp.proxy.tls.Tls;
import esrp.proxy.trace.Traces;
import esrp.proxy.wire.Listener;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The proxy's clients for DNS, HTTP, LoST and HELD, with the event loop that they have beside the lanes. */
final class Lookups {

    final EventLoopGroup loop;
    final Dns dns;
    final HttpClients http;
    final LostClient lost;
    final EventLog log;
    final Discrepancies discrepancies;
    final OwnMap map;
    final Traces traces;

    private final List<Listener> listeners;
    private final LookupMeters meters;
    private final Tls tls;
    private Inputs applied;

    /** {@code store} is where mappings outlive the process, or null for nowhere. */
    Lookups(
            Inputs inputs,
            StateDir state,
            Lanes lanes,
            Tls tls,
            List<Listener> listeners,
            @Nullable Path store,
            DialStrings dialStrings,
            MeterRegistry registry,
            Teardown teardown)
            throws IOException {
        this.listeners = listeners;
        this.tls = tls;
        loop = HttpClients.newLoop("esrp-lookups", teardown);
        ExecutorService worker = Executors.newSingleThreadExecutor(new DefaultThreadFactory("esrp-boundaries", true));
        teardown.then(worker::shutdown);
        dns = teardown.add(new Dns(loop.next(), inputs.config().dns().servers(), registry));
        http = new HttpClients(loop, lanes, dns, inputs.config(), tls, teardown);
        http.register(registry);
        log = teardown.add(EventLog.start(inputs.config(), state, http.logging, Clock.SYSTEM, registry));
        discrepancies =
                teardown.add(new Discrepancies(inputs.config(), state, http.logging, log, Clock.SYSTEM, registry));
        discrepancies.start(tls);
        traces = teardown.add(
                new Traces(inputs.config().traces(), inputs.config().hep(), state.path(), Clock.SYSTEM, registry));
        meters = new LookupMeters(registry, dialStrings::learn).onContradiction(discrepancies::contradicted);
        applied = inputs;
        map = new OwnMap(inputs, registry, teardown);
        LostClient.Builder builder = LostClient.builder(http.shared, Scheduler.on(loop))
                .settings(settings(inputs))
                .worker(worker)
                .disk(map.disk)
                .listener(meters)
                .queryListener(traces.queryListener(discrepancies.queryListener(log.queryListener())))
                .naptr(dns.resolver());
        lost = teardown.add((store == null ? builder : builder.store(store)).build());
        meters.watch(lost, registry);
        follow(inputs.config());
        map.onChange(this::takeNewMap);
    }

    synchronized void reconfigure(Inputs inputs) {
        traces.reconfigure(inputs.config().traces(), inputs.config().hep());
        applied = inputs;

        lost.reconfigure(settings(inputs));
        follow(inputs.config());
    }

    private synchronized void takeNewMap() {
        lost.reconfigure(settings(applied));
    }

    Locations locations(Inputs inputs) {
        URI lis = inputs.config().location().lis();
        return new HeldClient(
                http, lis == null ? null : lis.toString(), inputs.allow(), traces.queryListener(log.queryListener()));
    }

    private LostSettings settings(Inputs inputs) {
        return settings(inputs, inputs.config().lost().servers(), listeners).withBoundaries(map.current(inputs));
    }

    static LostSettings settings(Inputs inputs, List<URI> servers, List<Listener> listeners) {
        LostConfig config = inputs.config().lost();
        return LostSettings.of(servers.stream().map(URI::toString).toList())
                .withBoundaries(inputs.boundaries())
                // With no server, what an earlier one said must not outlast it.
                .withCache(config.cache() && !servers.isEmpty())
                .withVerify(config.verify())
                .withEcrfFirst(config.first() == LostConfig.First.ECRF)
                .withMaxAge(config.maxAge())
                .withTimeout(config.timeout())
                .withMaxEntries(config.maxEntries())
                .withMaxBytes(config.maxSize())
                .withLoopsBack(loopsBack(inputs.config(), listeners));
    }

    /** A PSAP may be named at this proxy's own host, so long as its queues are elsewhere. */
    private static Predicate<SipUri> loopsBack(Config config, List<Listener> listeners) {
        OwnNames own = new OwnNames(config, listeners);
        Set<String> fronted = config.psaps().stream()
                .filter(psap -> psap.queues().stream().noneMatch(queue -> own.has(queue.uri())))
                .map(psap -> psap.uri().identity())
                .collect(Collectors.toUnmodifiableSet());
        return uri -> own.has(uri) && !fronted.contains(uri.identity());
    }

    /** Keeps default locations mapped, since a call that takes one may have waited 3 s already. */
    private void follow(Config config) {
        http.follow(config, tls);
        LocationConfig location = config.location();
        meters.ecrfServers.set(config.lost().servers().size());
        lost.keepWarm(Stream.concat(
                        Stream.ofNullable(location.defaultLocation()),
                        location.bySource().stream().map(SourceDefault::defaultLocation))
                .distinct()
                .map(place -> MappingRequest.of("urn:service:sos", place))
                .toList());
    }
}
