package esrp.benchmarks.rig;

import esrp.benchmarks.call.Areas;
import esrp.benchmarks.call.StandardCall;
import esrp.codec.location.Point;
import esrp.proxy.demo.parts.Ecrf;
import esrp.proxy.demo.parts.ServiceArea;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * What a proxy serves: the standard areas, an ECRF that knows them, and the ports of their PSAPs. One more area has a
 * PSAP to itself, for a second stream of calls beside the load.
 */
public final class Region implements AutoCloseable {
    /** A longer run uses its places again. */
    private static final int MAX_PLACES = 1_000_000;

    /** A stream of calls: where it is sent from unless told otherwise, and so where a mere relay takes it. */
    public enum Traffic {
        /** From the standard areas. */
        MAIN("127.0.0.1"),
        /** From the extra area: the latency probe, or a quiet second source. */
        SIDE("127.0.0.2");

        final String source;

        Traffic(String source) {
            this.source = source;
        }
    }

    private final Rig rig;
    private final Transport transport;
    private final int mainPort;
    private final int sidePort;
    private final int deadPort;
    private final List<ServiceArea> areas = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(911);
    private Ecrf ecrf;

    public Region(Rig rig, Transport transport) throws IOException {
        this.rig = rig;
        this.transport = transport;
        mainPort = rig.freePort();
        sidePort = rig.freePort();
        deadPort = rig.freePort();
        for (int area = 0; area <= Areas.COUNT; area++) {
            String name = "area-" + area;
            areas.add(ServiceArea.of(name, uri(name, area < Areas.COUNT ? mainPort : sidePort), Areas.border(area)));
        }
        ecrf = Ecrf.start(rig.freePort(), areas).warmUp(2 * areas.size());
    }

    public Rig rig() {
        return rig;
    }

    public Transport transport() {
        return transport;
    }

    /** It runs in this JVM. Close it to kill it. */
    public Ecrf ecrf() {
        return ecrf;
    }

    /** Starts the ECRF again on the same port. */
    public void restartEcrf() throws IOException {
        ecrf.close();
        ecrf = Ecrf.start(ecrf.port(), areas);
    }

    public int psapPort(Traffic traffic) {
        return traffic == Traffic.MAIN ? mainPort : sidePort;
    }

    /** The URI to which the ECRF maps an area. */
    public String mappedUri(int area) {
        return areas.get(area).uri();
    }

    public String psapUri(Traffic traffic) {
        return uri("psap", psapPort(traffic));
    }

    /** A default route on which nobody listens, so that a call fails unless it is routed by its location. */
    public String deadUri() {
        return uri("nobody", deadPort);
    }

    /** New places for this many calls, each as {@code gml:pos} holds it. */
    synchronized List<String> places(Traffic traffic, int calls) {
        return Stream.generate(() -> place(traffic))
                .limit(Math.min(calls, MAX_PLACES))
                .map(StandardCall::position)
                .toList();
    }

    private Point place(Traffic traffic) {
        return traffic == Traffic.MAIN ? Areas.randomPlace(random) : Areas.randomPlace(Areas.COUNT, random);
    }

    private String uri(String user, int port) {
        return "sip:" + user + "@127.0.0.1:" + port + ";transport=" + transport;
    }

    @Override
    public void close() {
        ecrf.close();
    }
}
