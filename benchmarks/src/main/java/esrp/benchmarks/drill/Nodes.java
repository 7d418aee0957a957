package esrp.benchmarks.drill;

import esrp.benchmarks.rig.Child;
import esrp.benchmarks.rig.Esrp;
import esrp.benchmarks.rig.Region;
import esrp.benchmarks.rig.Region.Traffic;
import esrp.benchmarks.rig.Rig;
import esrp.benchmarks.rig.Rig.Core;
import esrp.benchmarks.rig.Sipp;
import esrp.benchmarks.rig.Transport;
import esrp.proxy.demo.parts.Call;
import esrp.proxy.demo.parts.Dialog;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/**
 * Two nodes behind SRV records, with Redis. SIPp cannot follow SRV, so a third proxy stands in front as the carrier's:
 * it knows only the shared name, and finds the nodes through dnsmasq.
 */
final class Nodes {
    private static final String NAME = "esrp.test";
    private static final Duration TALK = Duration.ofSeconds(2);

    private final Region region;
    private final Rig rig;
    private final Report report;
    private final Witness witness;
    private final CountedQueue loadQueue;
    private final int calls;
    private final int sipPort;
    private final int redisPort;
    private final String key = UUID.randomUUID().toString();

    private Nodes(Region region, Report report, Witness witness, CountedQueue loadQueue, int calls) throws IOException {
        this.region = region;
        this.rig = region.rig();
        this.report = report;
        this.witness = witness;
        this.loadQueue = loadQueue;
        this.calls = calls;
        sipPort = rig.freePort();
        redisPort = rig.freePort();
    }

    /** {@code calls} are established before each kill, and as many are placed after it. */
    static void run(Region region, Report report, int calls, int rate) throws IOException, InterruptedException {
        Esrp carrier = new Esrp(region).onAnyCore();
        try (Witness witness = new Witness(region, carrier);
                CountedQueue loadQueue = new CountedQueue("load", region.mappedUri(0))) {
            new Nodes(region, report, witness, loadQueue, calls).play(carrier, rate);
        }
    }

    private void play(Esrp carrier, int rate) throws IOException, InterruptedException {
        carrier.config().remove("lost");
        carrier.config().put("name", "carrier.test").put("default-route", "sip:sos@" + NAME + ";transport=udp");
        carrier.config().putObject("dns").putArray("servers").add("127.0.0.1:" + startDns());
        Child redis = startRedis();
        Esrp a = node("a", "127.0.0.11");
        Esrp b = node("b", "127.0.0.12");
        Child processA = a.start().process();
        Child processB = b.start().process();
        carrier.start();
        Sipp load = new Sipp.Calls(region, Traffic.MAIN)
                .from(Places.inAreas(0, 1, 1_000))
                .talking(TALK)
                .patient()
                .start(carrier.port(), rate, rate * 600);

        kill("Node a is killed", processA, List.of(a, b), List.of(b), true);
        a.start();
        kill("Node a is back, and node b is killed", processB, List.of(a, b), List.of(a), true);
        b.start();
        kill("Node b is back, and Redis is killed", redis, List.of(a, b), List.of(a, b), false);
        boolean alerted =
                Patience.eventually(() -> a.metric("esrp_cluster_failing") + b.metric("esrp_cluster_failing") == 2);
        report.behaviour(alerted, "both nodes report that they count alone", "%b", alerted);

        startRedis();
        report.heading("Redis is back");
        int established = witness.call(calls).size();
        checkCount("calls that each node counts", List.of(a, b), established);
        load.stopCalling(rig);
        report.heading("Throughout, at " + rate + " calls/s");
        report.speed(load.lost() == 0, "SIPp calls lost, established or not", "%,d of %,d", load.lost(), load.placed());
    }

    private void kill(String title, Child victim, List<Esrp> before, List<Esrp> after, boolean stillShared)
            throws IOException, InterruptedException {
        report.heading(title);
        List<Dialog> callersEnd = witness.call(calls / 2);
        List<Call> psapsEnd = witness.dial(calls - calls / 2);
        checkCount("calls that each node counts before", before, calls);
        // A call is shared, and saved, by the time that it is a second old.
        Thread.sleep(1_200);
        report.figure(
                "all calls taken by a and b since they started",
                "%.0f and %.0f",
                before.get(0).metric("esrp_calls_total"),
                before.get(1).metric("esrp_calls_total"));
        victim.kill();

        long start = System.nanoTime();
        List<Dialog> later = witness.call(calls);
        double slowest = Patience.secondsSince(start);
        report.behaviour(
                later.size() == calls,
                "new calls answered",
                "%d of %d, the last after %.2f s",
                later.size(),
                calls,
                slowest);
        if (stillShared) checkCount("calls that the other node counts", after, 2 * calls);
        int ended = Witness.hangUp(callersEnd) + witness.hangUpAtThePsap(psapsEnd, addressOf(after.get(0)));
        report.behaviour(ended == calls, "established calls whose BYE passed", "%d of %d", ended, calls);
        Witness.hangUp(later);
        if (stillShared) checkCount("calls that it counts once all have ended", after, 0);
    }

    private InetSocketAddress addressOf(Esrp node) {
        return new InetSocketAddress(
                URI.create(node.config().at("/listen/0").asText()).getHost(), sipPort);
    }

    private void checkCount(String name, List<Esrp> nodes, int expected) throws IOException, InterruptedException {
        for (Esrp node : nodes) {
            if (!Patience.eventually(() -> witness.countAt(node) == expected)) {
                report.behaviour(false, name, "%d, not %d", witness.countAt(node), expected);
                return;
            }
        }
        report.behaviour(true, name, "%d", expected);
    }

    private Esrp node(String name, String address) throws IOException, InterruptedException {
        Esrp node = new Esrp(region).onAnyCore();
        node.config().put("name", NAME).put("advertise", NAME).put("signing-key", key);
        node.config().putArray("listen").add("udp://" + address + ":" + sipPort);
        node.config().withObject("/lost").put("timeout", "10s");
        node.config()
                .putObject("cluster")
                .put("redis", "redis://127.0.0.1:" + redisPort)
                .put("node", name);
        witness.listIn(node);
        loadQueue.listIn(node);
        return node;
    }

    private Child startRedis() throws IOException, InterruptedException {
        return rig.start(Core.LOAD, List.of("redis-server", "--bind", "127.0.0.1", "--port", redisPort, "--save", ""))
                .awaitListening(Transport.TCP, redisPort);
    }

    /** New calls follow the SRV records. Record-Route gives a port, so later requests follow the name's addresses. */
    private int startDns() throws IOException, InterruptedException {
        int port = rig.freePort();
        String zone = """
                no-resolv
                no-hosts
                bind-interfaces
                listen-address=127.0.0.1
                port=%1$d
                local=/test/
                local-ttl=60
                srv-host=_sip._udp.%3$s,a.%3$s,%2$d,10,50
                srv-host=_sip._udp.%3$s,b.%3$s,%2$d,10,50
                host-record=a.%3$s,%3$s,127.0.0.11
                host-record=b.%3$s,%3$s,127.0.0.12
                """.formatted(port, sipPort, NAME);
        rig.start(Core.LOAD, List.of("dnsmasq", "--no-daemon", "--conf-file=" + rig.write("dnsmasq.conf", zone)))
                .awaitListening(Transport.UDP, port);
        return port;
    }
}
