package esrp.lost.mapping;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The entries of one mapping. A server may give it a boundary in each profile, or a piece at a time (RFC 5222 §5.5). */
final class Family {
    final Set<Entry> areas = new LinkedHashSet<>(2);
    final Set<Entry> addresses = new LinkedHashSet<>(2);
    private final Set<Entry> exact = new LinkedHashSet<>(2);

    /** The last to arrive of those with the latest version. */
    Lease latest;

    /** Whether its entries have several URIs, as they do when a server gives one id to different mappings. */
    private boolean mixed;

    Family(Lease first) {
        latest = first;
    }

    void add(Entry entry) {
        mixed |= !entry.lease.agreesWith(latest);
        latest = entry.lease;
        setOf(entry).add(entry);
    }

    /** Returns whether any entry is left. */
    boolean remove(Entry entry) {
        setOf(entry).remove(entry);
        return !(areas.isEmpty() && addresses.isEmpty() && exact.isEmpty());
    }

    Stream<Entry> all() {
        return Stream.of(areas, addresses, exact).flatMap(Set::stream);
    }

    /** Adds the entries that this one puts out of date to the list. */
    void collectReplaced(Entry entry, List<Entry> replaced) {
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

    private static boolean isAnotherPiece(Entry old, Entry entry) {
        return old.lease.hasVersionOf(entry.lease)
                && (!old.agreesWith(entry) || !holdsWitness(old, entry) && !holdsWitness(entry, old));
    }

    private static boolean holdsWitness(Entry entry, Entry other) {
        return other.witness == null || entry.boundary.holds(other.witness);
    }

    private Set<Entry> setOf(Entry entry) {
        return entry.exact() != null ? exact : entry.isGeodetic() ? areas : addresses;
    }
}
