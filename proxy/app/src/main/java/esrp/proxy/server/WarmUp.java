package esrp.proxy.server;

import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.http.HttpServer;
import esrp.proxy.http.Response;
import esrp.proxy.http.Routes;
import esrp.proxy.wire.Transport;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.RuntimeMXBean;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.UUID;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads and compiles the call path before the proxy says that it is ready. The calls go through a second, private proxy
 * on loopback, which shares only code with the real one, so they leave no trace in its metrics, records or tables.
 */
public final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);

    /** Enough to take each kind of call once, however slow the machine. */
    private static final int LEAST_CALLS = 8;

    private static final int MOST_CALLS = 2000;
    private static final Duration BUDGET = Duration.ofMillis(1000);

    /** A process that has taken this long to start gets only the least calls. */
    private static final Duration LATEST = Duration.ofMillis(3500);

    private static final String CONFIG = """
            listen: [udp://127.0.0.1:0, tcp://127.0.0.1:0]
            admin: 127.0.0.1:0
            admin-token: %1$s
            signing-key: %1$s
            state-dir: .
            lanes: 1
            default-route: %2$s
            dns: {servers: 127.0.0.1}
            limits: {calls: 4096, transactions: 8192, connections: 8}
            lost: {servers: "%3$s", timeout: 5s}
            location: {allow: 127.0.0.1, timeout: 5s, default: {lat: 10.5, lon: 20.5}}
            """;

    private static final String MAPPING = """
            <findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1" xmlns:gml="http://www.opengis.net/gml">
              <mapping expires="2999-01-01T00:00:00Z" lastUpdated="2020-01-01T00:00:00Z" source="warm-up.invalid" sourceId="1">
                <service>urn:service:sos</service>
                <serviceBoundary profile="geodetic-2d">
                  <gml:Polygon srsName="urn:ogc:def:crs:EPSG::4326"><gml:exterior><gml:LinearRing>
                    <gml:posList>9 20 9 21 12 21 12 20 9 20</gml:posList>
                  </gml:LinearRing></gml:exterior></gml:Polygon>
                </serviceBoundary>
                <uri>%s</uri>
              </mapping>
            </findServiceResponse>
            """;

    private static final String LOCATION = """
            <locationResponse xmlns="urn:ietf:params:xml:ns:geopriv:held">
              <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="pres:caller@warm-up.invalid"><tuple id="a"><status>
                <geopriv xmlns="urn:ietf:params:xml:ns:pidf:geopriv10"><location-info>
                  <Point xmlns="http://www.opengis.net/gml" srsName="urn:ogc:def:crs:EPSG::4326"><pos>10.5 20.5</pos></Point>
                </location-info></geopriv>
              </status></tuple></presence>
            </locationResponse>
            """;

    private WarmUp() {}

    /** Gives the number of calls made. A failure only makes the first real call slower. The folder is removed. */
    static int run(Path scratch) {
        return run(scratch, false);
    }

    /** Also goes through the mapping store, so that every class that a start needs is loaded. */
    public static void loadClasses() throws IOException {
        run(Files.createTempDirectory("esrp"), true);
    }

    private static int run(Path scratch, boolean persistent) {
        int calls = 0;
        try (Teardown teardown = new Teardown()) {
            teardown.then(() -> delete(scratch));
            Rehearsal parties = teardown.add(new Rehearsal());
            ServerSocket tcpPsap = teardown.add(new ServerSocket(0, 4, NetUtil.LOCALHOST4));
            HttpServer servers = teardown.add(HttpServer.named("warm-up")
                    .start(new Routes()
                            .post(
                                    "/lost",
                                    request -> Response.of(
                                            200, "application/lost+xml", MAPPING.formatted(parties.psapUri())))
                            .post("/held", request -> Response.of(200, "application/held+xml", LOCATION))));
            Config config = ConfigFile.parse(
                    CONFIG.formatted("key-" + UUID.randomUUID(), Rehearsal.tcpUri(tcpPsap), servers.url("/lost")),
                    scratch);
            Server standIn = teardown.add(Server.startStandIn(config, persistent));
            parties.callByTcp(standIn.address(Transport.TCP), tcpPsap);
            InetSocketAddress proxy = standIn.address(Transport.UDP);
            URI lis = servers.url("/held");
            RuntimeMXBean process = ManagementFactory.getRuntimeMXBean();
            long deadline = Math.min(process.getUptime() + BUDGET.toMillis(), LATEST.toMillis());
            for (; calls < LEAST_CALLS || calls < MOST_CALLS && process.getUptime() < deadline; calls++) {
                parties.call(calls, proxy, lis);
            }
        } catch (IOException | RuntimeException e) {
            LOG.warn("Warm-up stopped after {} calls, so the first real ones may be slower: {}", calls, e.toString());
        }
        return calls;
    }

    private static void delete(Path folder) {
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        } catch (IOException e) {
            LOG.debug("Cannot remove {}", folder, e);
        }
    }
}
