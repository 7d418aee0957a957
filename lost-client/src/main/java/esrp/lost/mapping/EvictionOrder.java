package esrp.lost.mapping;

import java.util.LinkedHashSet;
import java.util.Set;

/** Says which entry makes room next, so that a flood of made-up services or of single locations spares the areas. */
final class EvictionOrder {
    private static final class Queue {
        final Set<Entry> entries = new LinkedHashSet<>();
        long bytes;
    }

    private final Queue unregistered = new Queue();
    private final Queue exact = new Queue();
    private final Queue bounded = new Queue();

    void add(Entry entry) {
        Queue queue = queueOf(entry);
        queue.entries.add(entry);
        queue.bytes += entry.bytes;
    }

    void remove(Entry entry) {
        Queue queue = queueOf(entry);
        queue.entries.remove(entry);
        queue.bytes -= entry.bytes;
    }

    long bytes() {
        return unregistered.bytes + exact.bytes + bounded.bytes;
    }

    /**
     * The oldest entry of an unregistered service, else of the kind that has more than its half. One that was hit
     * lately is passed over once.
     *
     * @param byCount whether it is their number that is too large, and not their size
     */
    Entry next(boolean byCount) {
        boolean moreExact = byCount ? exact.entries.size() > bounded.entries.size() : exact.bytes > bounded.bytes;
        Set<Entry> entries = (!unregistered.entries.isEmpty() ? unregistered : moreExact ? exact : bounded).entries;
        for (int chances = entries.size(); ; chances--) {
            Entry oldest = entries.iterator().next();
            if (!oldest.recent || chances == 0) return oldest;
            oldest.recent = false;
            entries.remove(oldest);
            entries.add(oldest);
        }
    }

    private Queue queueOf(Entry entry) {
        return !ServiceNames.isRegistered(entry.service()) ? unregistered : entry.exact() == null ? bounded : exact;
    }
}
