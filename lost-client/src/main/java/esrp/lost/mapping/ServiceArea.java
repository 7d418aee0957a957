package esrp.lost.mapping;

import esrp.codec.location.Point;
import esrp.codec.sip.SipUri;
import esrp.lost.area.Area;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A cached or local area, for display.
 *
 * @param id what {@link LostClient#drop} takes
 * @param source {@code CACHE}, {@code STALE_CACHE} or {@code BOUNDARIES}
 * @param freshUntil null for a local boundary
 * @param contradicted whether a server has answered otherwise inside it, so that it is not trusted
 * @param contradictedBy the URI that the server gave instead, if it gave one
 */
public record ServiceArea(
        String id,
        Mapping mapping,
        MappingSource source,
        @Nullable Instant freshUntil,
        Area area,
        boolean contradicted,
        @Nullable SipUri contradictedBy) {

    public ServiceArea(String id, Mapping mapping, MappingSource source, @Nullable Instant freshUntil, Area area) {
        this(id, mapping, source, freshUntil, area, false, null);
    }

    /** Closed rings, holes included, thinned to about this many vertices in all. Draw them with the even-odd rule. */
    public List<List<Point>> rings(int maxVertices) {
        return area.rings(maxVertices);
    }
}
