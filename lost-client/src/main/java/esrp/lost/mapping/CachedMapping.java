package esrp.lost.mapping;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Polygon;
import esrp.codec.location.Prism;
import esrp.codec.location.Shape;
import esrp.lost.area.Area;
import esrp.lost.area.Served;
import esrp.lost.protocol.Boundary;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A cached mapping for an area, for civic boundaries, or for one exact location. */
final class CachedMapping implements Served<CachedMapping> {
    /** An entry from further in the future than this shows that the clock went back, and its age is unknown. */
    private static final long CLOCK_SLACK_MILLIS = 60_000;

    final Lease lease;

    /** In one profile, or {@link Boundary#NONE} for an entry that serves its witness only. */
    final Boundary boundary;

    /** The location that was asked about. Null if it is not known, or is not in the boundary's profile. */
    final @Nullable Location witness;

    final @Nullable Doubt doubt;

    /** About how much heap it takes, with its share of the indexes. */
    final long bytes;

    // Copied from the lease, so that a hit reads one object.
    final Mapping mapping;
    private final String service;
    private final long freshFrom;

    /** Until when it may be hit; 0 if never. */
    volatile long freshUntil;

    /** Whether it was hit since eviction last passed it over. */
    volatile boolean recent;

    /** Whether it was ever hit, so that its refresh has been arranged. */
    volatile boolean inUse;

    /** What its hits have saved up towards a check. Lanes race for it, and a lost hit only puts the check off. */
    int checkCredit;

    volatile Scheduler.@Nullable Timer refresh;

    /** The order of the query that first made this claim, however often it was renewed since. */
    long claimedBy;

    /** Before this time, its doubt causes no further query. */
    long quietUntil;

    long id;
    boolean restored;

    CachedMapping(Lease lease, Boundary boundary, @Nullable Location witness, @Nullable Doubt doubt) {
        this.lease = lease;
        this.boundary = boundary;
        this.witness = witness;
        this.doubt = doubt;
        this.mapping = lease.mapping();
        // The usual service is the lanes' own constant, which a hit compares by reference.
        this.service = lease.service().equals(ServiceNames.SOS) ? ServiceNames.SOS : lease.service();
        this.freshFrom = lease.received() - CLOCK_SLACK_MILLIS;
        this.claimedBy = lease.order();
        this.bytes = weigh();
    }

    static CachedMapping forExactly(Lease lease, Location location) {
        return new CachedMapping(lease, Boundary.NONE, location, null);
    }

    /** Takes over what is known about an entry that makes the same claim. */
    CachedMapping succeeding(CachedMapping old) {
        checkCredit = old.checkCredit;
        claimedBy = old.claimedBy;
        quietUntil = old.quietUntil;
        recent = true;
        return this;
    }

    /** The one location that it serves, if it has no boundary. */
    @Nullable
    Location exact() {
        return boundary.area() == null && boundary.addresses().isEmpty() ? witness : null;
    }

    boolean isGeodetic() {
        return boundary.area() != null;
    }

    /** Whether it claims all of a location whose centre it holds. */
    boolean claimsAllOf(Location location) {
        Area area = boundary.area();
        return area == null || location instanceof Shape shape && area.covers(shape);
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
    public boolean agreesWith(CachedMapping other) {
        return lease.agreesWith(other.lease);
    }

    // An expired campus is still a reason to ask before its callers are given to the county around it.
    @Override
    public boolean disputes(CachedMapping hit, long now) {
        return !agreesWith(hit) && (isFresh(now) || boundary.extent() <= hit.boundary.extent());
    }

    private long weigh() {
        Area area = boundary.area();
        long sum = 800
                + service.length()
                + lease.boundaryKey().length()
                + mapping.uri().toString().length()
                + mapping.source().length()
                + mapping.sourceId().length()
                + Objects.toString(mapping.displayName(), "").length()
                + (area == null ? 0 : 400 + area.bytes())
                + weigh(witness)
                + (doubt == null ? 0 : weigh(doubt.where()));
        for (CivicAddress address : boundary.addresses()) sum += weigh(address);
        return sum;
    }

    private static long weigh(@Nullable Location location) {
        if (location instanceof CivicAddress address) {
            long sum = 200;
            for (Map.Entry<String, String> field : address.fields().entrySet()) {
                sum += 100 + field.getKey().length() + field.getValue().length();
            }
            return sum;
        } else if (location instanceof Polygon polygon) {
            return 50L * polygon.vertices().size();
        }
        return location instanceof Prism prism ? weigh(prism.base()) : 64;
    }
}
