package esrp.proxy.server;

import esrp.proxy.admin.ClosedQueues;
import esrp.proxy.admin.TopCallers;
import esrp.proxy.classify.RecentCallers;
import esrp.proxy.classify.Transfers;
import esrp.proxy.cluster.Cluster;
import esrp.proxy.config.Config;
import esrp.proxy.core.Node;
import esrp.proxy.core.ProxyCore;
import esrp.proxy.core.Setup;
import esrp.proxy.dataservice.DataService;
import esrp.proxy.dns.SipResolver;
import esrp.proxy.esinet.dequeue.DequeueService;
import esrp.proxy.esinet.policy.Policies;
import esrp.proxy.journal.RingJournal;
import esrp.proxy.lane.Io;
import esrp.proxy.lane.Lanes;
import esrp.proxy.state.ActiveCalls;
import esrp.proxy.state.CallsInSetUp;
import esrp.proxy.state.Secrets;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import esrp.proxy.tls.Tls;
import esrp.proxy.transport.Transports;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Every part of the proxy, in the order that they start. They stop in the opposite order. */
final class Parts {
    final String adminToken;
    final RingJournal journal;
    final Lookups lookups;
    final Transports transports;
    final Routing routing;
    final Policies policies;
    final EsinetEvents events;
    final DequeueService dequeue;
    final ClosedQueues closedQueues;
    final Cluster cluster;
    final TopCallers topCallers;
    final Tls tls;

    private final DataService dataService;
    private final SipResolver resolver;

    /** Unless {@code persistent}, mappings are kept only in memory. */
    Parts(Inputs inputs, boolean persistent, MeterRegistry registry, Teardown teardown) throws IOException {
        Config config = inputs.config();
        Clock clock = Clock.SYSTEM;

        StateDir state = teardown.add(StateDir.open(config.stateDir(), registry));
        byte[] signingKey = Secrets.signingKey(state, config.signingKey());
        adminToken = Secrets.adminToken(state, config.adminToken());
        // The cluster starts last, but must outlive the journal to pass on its last entries.
        Teardown afterJournal = teardown.add(new Teardown());
        ActiveCalls active = new ActiveCalls(state, config.limits().calls(), clock, registry);
        CallsInSetUp inSetUp = new CallsInSetUp(state, clock, registry);
        journal = teardown.add(RingJournal.start(config.records(), active, inSetUp, registry));
        topCallers = new TopCallers(clock, registry);
        journal.subscribe(topCallers);
        Node node = new Node(config, signingKey, clock, registry, journal.input());

        tls = new Tls(inputs.tls(), registry);
        dataService = teardown.add(DataService.start(config, signingKey, tls, clock, registry));
        Teardown afterLanes = teardown.add(new Teardown());
        Lanes lanes = teardown.add(new Lanes(config.lanes(), Io.best(), registry));
        transports = teardown.add(Transports.bind(config, lanes, tls, registry));
        Path store = persistent ? state.path().resolve("mappings.map") : null;
        lookups = new Lookups(
                inputs, state, lanes, tls, transports.listeners(), store, node.dialStrings(), registry, afterLanes);
        teardown.then(lookups.http::closeOnLanes);
        events = new EsinetEvents(config, node.farm(), lookups.log, lookups.discrepancies, clock, registry);
        // Before the saved calls are counted, since some may be in queues that registered.
        dequeue = teardown.add(DequeueService.start(config, node.farm(), state, tls, clock, registry));
        closedQueues = new ClosedQueues(state, node.farm());
        closedQueues.enforce();
        resolver = new SipResolver(lookups.dns, transports::peer, config.tls().required());

        policies = teardown.add(
                new Policies(node.farm(), lookups.http, state, clock, registry, events.states(), events.ruleEvents()));
        policies.use(inputs.policies());
        // Calls wait in the sockets for the saved mappings. With the ECRF down, they would go to the default route.
        lookups.lost.loaded().completeOnTimeout(null, 2, TimeUnit.SECONDS).join();
        routing = new Routing(
                node, lanes, transports, resolver, setup(inputs), active.all(), inSetUp.takeLeftOver(), this::attach);
        teardown.then(events::close);
        events.follow(config);
        Cluster.Local local = new Cluster.Local(node.farm(), active, routing::endCall);
        RecentCallers callers = node.directory().callers();
        Transfers transfers = node.directory().transfers();
        Cluster.Shared shared = new Cluster.Shared(
                closedQueues.orders(),
                List.of(callers::read, transfers::read, dataService::read),
                List.of(callers::postTo, transfers::postTo, dataService::postTo));
        cluster = afterJournal.add(Cluster.start(config.cluster(), state, journal, local, shared, clock, registry));
    }

    /** Nothing here may fail: {@link Inputs} has already read all that could. */
    void reconfigure(Inputs inputs) {
        Config config = inputs.config();
        tls.swap(inputs.tls());
        transports.reload(config);
        resolver.reload(config.tls().required());
        lookups.reconfigure(inputs);
        journal.reconfigure(config.records());
        dataService.reconfigure(config);
        policies.use(inputs.policies());
        routing.reconfigure(setup(inputs));
        dequeue.reconfigure(config);
        events.follow(config);
        lookups.map.commit(inputs);
    }

    private void attach(ProxyCore core) {
        events.attach(core);
        core.watch(lookups.traces.newWatcher());
    }

    private Setup setup(Inputs inputs) {
        return new Setup(
                inputs.config(),
                lookups.lost,
                lookups.locations(inputs),
                inputs.allow(),
                dataService.links(),
                policies.policy(inputs.config(), inputs.allow()),
                transports.listeners(),
                inputs.routingNumbers());
    }
}
