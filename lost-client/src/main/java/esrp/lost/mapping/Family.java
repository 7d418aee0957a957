package esrp.lost.mapping;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The cache's entries for one mapping. A server may give it a boundary in each profile, or a piece at a time (RFC 5222 §5.5). */
final class Family {
    final Set<CachedMapping> areas = new LinkedHashSet<>(2);
    final Set<CachedMapping> addresses = new LinkedHashSet<>(2);
    private final Set<CachedMapping> exact = new LinkedHashSet<>(2);

    /** The last to arrive of those with the latest version. */
    Lease latest;

    /** Whether its entries have several URIs, as they do when a server gives one id to different mappings. */
    private boolean mixed;

    Family(Lease first) {
        latest = first;
    }

    void add(CachedMapping entry) {
        mixed |= !entry.lease.agreesWith(latest);
        latest = entry.lease;
        setOf(entry).add(entry);
    }

    /** Returns whether any entry is left. */
    boolean remove(CachedMapping entry) {
        setOf(entry).remove(entry);
        return !(areas.isEmpty() && addresses.isEmpty() && exact.isEmpty());
    }

    Stream<CachedMapping> all() {
        return Stream.of(areas, addresses, exact).flatMap(Set::stream);
    }

    /** Adds the entries that this one puts out of date to the list. */
    void collectReplaced(CachedMapping entry, List<CachedMapping> replaced) {
        Lease lease = entry.lease;
        if (!lease.hasVersionOf(latest) && (mixed || !lease.agreesWith(latest))) {
            all().filter(old -> !old.agreesWith(entry)).forEach(replaced::add);
            mixed = false;
            latest = lease;
        }
        if (entry.isGeodetic()) {
            areas.stream().filter(old -> !isAnotherPiece(old, entry)).forEach(replaced::add);
        } else if (entry.exact() == null
                && !addresses.isEmpty()
                && addresses.iterator().next().lease.version() != lease.version()) {
            replaced.addAll(addresses);
        }
    }

    private static boolean isAnotherPiece(CachedMapping old, CachedMapping entry) {
        return old.lease.hasVersionOf(entry.lease)
                && (!old.agreesWith(entry) || !holdsWitness(old, entry) && !holdsWitness(entry, old));
    }

    private static boolean holdsWitness(CachedMapping entry, CachedMapping other) {
        return other.witness == null || entry.boundary.holds(other.witness);
    }

    private Set<CachedMapping> setOf(CachedMapping entry) {
        return entry.exact() != null ? exact : entry.isGeodetic() ? areas : addresses;
    }
}
