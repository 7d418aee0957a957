package esrp.proxy.demo.parts;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Point;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An area, and the URI that an {@link Ecrf} gives for calls from it.
 *
 * @param service a sub-service with no area of its own is served by its parent's
 * @param border the vertices, the first not repeated at the end
 * @param addresses the fields that every street address in the area has
 */
public record ServiceArea(
        String name,
        String uri,
        String service,
        List<Point> border,
        @Nullable CivicAddress addresses) {

    public static ServiceArea of(String name, String uri, List<Point> border) {
        return new ServiceArea(name, uri, "urn:service:sos", border, null);
    }

    public static ServiceArea box(String name, String uri, double south, double west, double north, double east) {
        return of(
                name,
                uri,
                List.of(Point.of(south, west), Point.of(south, east), Point.of(north, east), Point.of(north, west)));
    }

    public ServiceArea withAddresses(CivicAddress common) {
        return new ServiceArea(name, uri, service, border, common);
    }

    public ServiceArea forService(String urn) {
        return new ServiceArea(name, uri, urn, border, addresses);
    }
}
