package esrp.proxy.demo.parts;

import static java.util.concurrent.CompletableFuture.completedFuture;

import esrp.codec.xml.XmlText;
import esrp.proxy.http.HttpServer;
import esrp.proxy.http.Request;
import esrp.proxy.http.Response;
import esrp.proxy.http.Routes;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import javax.xml.stream.XMLStreamException;
import org.locationtech.jts.geom.Coordinate;

/**
 * A LoST server (RFC 5222) for geodetic and civic locations, with boundaries by value and by reference. It maps a shape
 * by its centre, or a polygon by its first vertex, and answers from the first area that fits.
 */
public final class Ecrf implements AutoCloseable {
    static final String SOURCE = "ecrf.example";
    private static final String OPENING = " xmlns=\"urn:ietf:params:xml:ns:lost1\"";
    private static final String PATH = "<path><via source=\"" + SOURCE + "\"/></path>";

    private final List<Served> areas = new ArrayList<>();
    private final AtomicInteger queries = new AtomicInteger();
    private final HttpServer server;
    private volatile boolean silent;

    private Ecrf(int port, List<ServiceArea> served) throws IOException {
        served.forEach(area -> areas.add(new Served(area, "area" + areas.size())));
        server = HttpServer.named("ecrf")
                .at(new InetSocketAddress("127.0.0.1", port))
                .start(new Routes().async("POST", "/lost", this::serve));
    }

    /** Starts one on a free port of 127.0.0.1. */
    public static Ecrf start(ServiceArea... areas) throws IOException {
        return start(0, List.of(areas));
    }

    public static Ecrf start(int port, List<ServiceArea> areas) throws IOException {
        return new Ecrf(port, areas);
    }

    /** The URL for the proxy's {@code lost.servers}. */
    public String url() {
        return server.url("/lost").toString();
    }

    public int port() {
        return server.address().getPort();
    }

    /** While silent, it accepts requests and never answers them. */
    public Ecrf silent(boolean isSilent) {
        silent = isSilent;
        return this;
    }

    /** How many requests have come, answered or not. */
    public int queries() {
        return queries.get();
    }

    /** How many requests were mapped to the area of this name. */
    public int queries(String area) {
        return areas.stream()
                .filter(served -> served.area.name().equals(area))
                .mapToInt(served -> served.queries.get())
                .sum();
    }

    private CompletionStage<Response> serve(Request request) {
        queries.incrementAndGet();
        if (silent) return new CompletableFuture<>();
        return completedFuture(Response.of(200, "application/lost+xml", answer(request.body())));
    }

    private String answer(byte[] document) {
        try {
            Xml request = Xml.read(document);
            return switch (request.root()) {
                case "findService" -> findService(request);
                case "getServiceBoundary" -> getServiceBoundary(request.get("@key"));
                default -> error("badRequest");
            };
        } catch (XMLStreamException e) {
            return error("badRequest");
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
            return error("locationInvalid");
        }
    }

    private String findService(Xml request) {
        String service = request.get("service");
        String real = service.toLowerCase(Locale.ROOT).replace(":test.", ":");
        boolean civic = request.get("@profile").equals("civic");
        Predicate<Served> holdsCaller = civic ? served -> served.holds(request) : holding(request);
        for (Served served : areas) {
            if (!holdsCaller.test(served) || !served.offers(real)) continue;
            served.queries.incrementAndGet();
            return "<findServiceResponse" + OPENING + ">"
                    + served.mapping(service, civic, request.get("@serviceBoundary").equals("value")) + PATH
                    + "<locationUsed id=\"" + XmlText.escape(request.get("@id")) + "\"/></findServiceResponse>";
        }
        return error("notFound");
    }

    private static Predicate<Served> holding(Xml request) {
        String[] numbers = (request.get("pos") + request.get("posList")).split("\\s+");
        Coordinate position = new Coordinate(Double.parseDouble(numbers[1]), Double.parseDouble(numbers[0]));
        return served -> served.holds(position);
    }

    private String getServiceBoundary(String key) {
        return areas.stream()
                .filter(served -> key.startsWith(served.key + "-"))
                .map(served -> "<getServiceBoundaryResponse" + OPENING + ">" + served.boundary(key.endsWith("-civic"))
                        + PATH + "</getServiceBoundaryResponse>")
                .findFirst()
                .orElse(error("notFound"));
    }

    private static String error(String name) {
        return "<errors" + OPENING + " source=\"" + SOURCE + "\"><" + name + " message=\"" + name
                + "\" xml:lang=\"en\"/></errors>";
    }

    @Override
    public void close() {
        server.close();
    }
}
