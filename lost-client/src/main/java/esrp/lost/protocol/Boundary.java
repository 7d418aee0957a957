package esrp.lost.protocol;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.lost.area.Area;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What could be read of a service boundary, in each of the two profiles (RFC 5222 §5.5). */
public record Boundary(@Nullable Area area, List<CivicAddress> addresses) {
    public static final Boundary NONE = new Boundary(null, List.of());

    /** Whether it is given in the location's profile. */
    public boolean suits(Location location) {
        return location instanceof Shape ? area != null : !addresses.isEmpty();
    }

    public boolean holdsCentreOf(Location location) {
        return area != null && location instanceof Shape shape && area.holds(shape.lat(), shape.lon());
    }
}
