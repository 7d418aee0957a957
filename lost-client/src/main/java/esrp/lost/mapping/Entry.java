package esrp.lost.mapping;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Polygon;
import esrp.codec.location.Prism;
import esrp.lost.area.Area;
import esrp.lost.area.Served;
import esrp.lost.protocol.Boundary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cached mapping for an area, for civic boundaries, or for one exact location. */
final class Entry implements Served<Entry> {
    /** An entry from further in the future than this shows that the clock went back, and its age is unknown. */
    private static final long CLOCK_SLACK_MILLIS = 60_000;

    /**
     * What a server said, and when.
     *
     * @param service the one that was asked for
     * @param boundaryKey empty unless the boundary came by reference
     */
    record Lease(String service, Mapping mapping, long received, long expires, String boundaryKey) {
        /** Mappings with one identity replace each other (RFC 5222 §5.1). */
        List<String> identity() {
            String id = mapping.sourceId().isEmpty() ? mapping.uri().toString() : mapping.sourceId();
            return List.of(service, mapping.source(), id);
        }

        long freshUntil(long maxAgeMillis) {
            return Math.min(expires, received + maxAgeMillis);
        }

        /** Late enough to be rare, and early enough to try again. */
        long refreshAt(long maxAgeMillis) {
            return received + (freshUntil(maxAgeMillis) - received) / 5 * 4;
        }
    }

    final Lease lease;
    final Boundary boundary;
    final @Nullable Location exact;

    // Copied from the lease, so that a hit reads one object. Interned, so that many entries share one string.
    final Mapping mapping;
    private final String service;
    private final long freshFrom;

    volatile long freshUntil;

    /** Whether it was hit since eviction last passed it over. */
    volatile boolean recent;

    /** Whether it was ever hit, so that its refresh has been arranged. */
    volatile boolean inUse;

    volatile Scheduler.@Nullable Timer refresh;
    long id;
    boolean restored;

    private Entry(Lease lease, Boundary boundary, @Nullable Location exact) {
        this.lease = lease;
        this.boundary = boundary;
        this.exact = exact;
        this.mapping = lease.mapping;
        this.service = lease.service.intern();
        this.freshFrom = lease.received - CLOCK_SLACK_MILLIS;
    }

    static Entry forArea(Lease lease, Area area) {
        return new Entry(lease, new Boundary(area, List.of()), null);
    }

    static Entry forAddresses(Lease lease, List<CivicAddress> addresses) {
        return new Entry(lease, new Boundary(null, addresses), null);
    }

    static Entry forExactly(Lease lease, Location location) {
        return new Entry(lease, Boundary.NONE, location);
    }

    @Override
    public String service() {
        return service;
    }

    @Override
    public boolean isFresh(long now) {
        return now < freshUntil && now >= freshFrom;
    }

    @Override
    public boolean agreesWith(Entry other) {
        return mapping.uri().equals(other.mapping.uri());
    }

    /** About how much heap it takes, with its share of the indexes. */
    long bytes() {
        Area area = boundary.area();
        int text = service.length() + mapping.toString().length() + lease.boundaryKey.length();
        return 600
                + text
                + (area == null ? 0 : 400 + area.bytes())
                + (exact == null ? 0 : bytes(exact))
                + boundary.addresses().stream().mapToLong(Entry::bytes).sum();
    }

    private static long bytes(Location location) {
        if (location instanceof CivicAddress address) {
            return 200 + 100L * address.fields().size() + address.toString().length();
        } else if (location instanceof Polygon polygon) {
            return 50L * polygon.vertices().size();
        }
        return location instanceof Prism prism ? bytes(prism.base()) : 64;
    }
}
