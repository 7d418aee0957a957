package esrp.benchmarks.jmh;

import static esrp.proxy.json.SharedJson.JSON;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.codec.location.Location;
import esrp.codec.location.Point;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipUri;
import esrp.proxy.call.Call;
import esrp.proxy.call.Diverted;
import esrp.proxy.call.LocationSource;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.control.DiversionOrder;
import esrp.proxy.select.Diversion;
import esrp.proxy.select.Farm;
import esrp.proxy.select.Queue;
import esrp.proxy.select.Shortlist;
import esrp.proxy.time.Clock;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Picking a queue for a call at one of 254 PSAPs, with no diversion in force and with 1,000 of a kind. */
public class DiversionBenchmark extends ShortBenchmark {
    private static final int PSAPS = 254;
    private static final int DIVERSIONS = 1_000;
    private static final int CALLS = 1_024;

    /** Every call meets a diversion of its PSAP or its number. Circles of 20 km, and polygons like them, cover a part. */
    @Param({"none", "from", "caller", "circle", "polygon"})
    public String kind = "none";

    private final SplittableRandom random = new SplittableRandom(16);
    private final Peer source = new Peer(
            new Listener(Transport.UDP, "127.0.0.1", 5060), new InetSocketAddress("192.0.2.10", 5060), false, null);
    private final Timers timers = new Timers(Clock.SYSTEM);
    private final List<String> callers = IntStream.range(0, CALLS)
            .mapToObj(i -> "sip:" + number(i % DIVERSIONS) + "@carrier.example")
            .toList();
    private final List<SipUri> mapped =
            IntStream.range(0, CALLS).mapToObj(i -> SipUri.of(psap(i % PSAPS))).toList();
    private final List<List<Location>> places = Stream.generate(() -> List.<Location>of(Point.of(lat(), lon())))
            .limit(CALLS)
            .toList();
    private final Farm farm;
    private int next;

    public DiversionBenchmark() {
        String psaps = IntStream.range(0, PSAPS)
                .mapToObj(i ->
                        "{uri: '%s', queues: [{uri: 'sip:a@psap%d.example'}, {uri: 'sip:b@psap%2$d.example', tier: 2}]}"
                                .formatted(psap(i), i))
                .collect(joining(", "));
        farm = new Farm(
                ConfigFile.parse("default-route: sip:fallback@state.example\npsaps: [" + psaps + "]", Path.of(".")),
                new SimpleMeterRegistry());
    }

    @Setup
    public void divert() {
        if (!kind.equals("none")) {
            farm.divert(IntStream.range(0, DIVERSIONS).mapToObj(this::diversion).toList());
        }
        long diverted = IntStream.range(0, CALLS)
                .filter(i -> route().uri().user().equals("event"))
                .count();
        if (kind.equals("none") != (diverted == 0)) throw new IllegalStateException(diverted + " calls were diverted");
    }

    private Diversion diversion(int i) {
        ObjectNode request = JSON.createObjectNode().put("to", "sip:event@state.example");
        switch (kind) {
            case "from" -> request.put("from", psap(i));
            case "caller" -> request.put("caller", number(i));
            case "circle" ->
                request.putObject("area").put("lat", lat()).put("lon", lon()).put("radius", 20_000);
            default ->
                addRing(
                        request.putObject("area")
                                .put("type", "Polygon")
                                .putArray("coordinates")
                                .addArray(),
                        lat(),
                        lon());
        }
        return DiversionOrder.of(request, "operator", Instant.now(), (field, uri) -> SipUri.of(uri))
                .diversion();
    }

    private static void addRing(ArrayNode ring, double lat, double lon) {
        for (int i = 0; i <= 100; i++) {
            double angle = 2 * Math.PI * (i % 100) / 100;
            ring.addArray().add(lon + 0.2 * Math.cos(angle)).add(lat + 0.18 * Math.sin(angle));
        }
    }

    private static String psap(int i) {
        return "sip:sos@psap" + i + ".example";
    }

    private static String number(int i) {
        return "+1512555" + (1000 + i);
    }

    private double lat() {
        return random.nextDouble(26, 36);
    }

    private double lon() {
        return random.nextDouble(-106, -94);
    }

    @Benchmark
    public Queue route() {
        int i = next++ & CALLS - 1;
        Call call = new Call("esrp.example", i, 0, Method.INVITE, "call", callers.get(i), source);
        call.located(LocationSource.BODY, places.get(i), 0);
        Shortlist shortlist = new Shortlist(farm, call, timers);
        Diverted diversion = farm.diversions().ofCaller(call);
        if (diversion == null) diversion = farm.diversions().ofPlace(call);
        if (diversion != null) shortlist.divert(diversion);
        shortlist.add(mapped.get(i));
        Queue queue = requireNonNull(shortlist.withRoom()).queue();
        queue.leave();
        return queue;
    }
}
