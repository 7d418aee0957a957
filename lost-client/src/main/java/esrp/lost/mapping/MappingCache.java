package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.lost.mapping.MappingListener.Event;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides which entries are kept: replacement, bounds and eviction. Look-ups go to its index, and take no lock. */
final class MappingCache {

    /** The entries of one mapping, which all have one URI. A server gives it a boundary in each profile. */
    private static final class Family {
        final List<Entry> bounded = new ArrayList<>(1);
        final Set<Entry> exact = new LinkedHashSet<>(2);

        Stream<Entry> all() {
            return Stream.concat(bounded.stream(), exact.stream());
        }

        Entry any() {
            return bounded.isEmpty() ? exact.iterator().next() : bounded.get(0);
        }
    }

    final EntryIndex index = new EntryIndex();

    private final Map<Long, Entry> byId = new TreeMap<>();
    private final Map<List<String>, Family> families = new HashMap<>();

    // Two eviction queues, so that a flood of single locations cannot push out the areas.
    private final Set<Entry> boundedQueue = new LinkedHashSet<>();
    private final Set<Entry> exactQueue = new LinkedHashSet<>();

    private final MappingListener listener;
    private LongConsumer changed = id -> {};
    private LostSettings settings;
    private long nextId;
    private long boundedBytes;
    private long exactBytes;

    MappingCache(LostSettings settings, MappingListener listener) {
        this.settings = settings;
        this.listener = listener;
    }

    /** The observer gets the id of each entry that is added or removed. */
    synchronized void observe(LongConsumer observer) {
        changed = observer;
    }

    synchronized void reconfigure(LostSettings next) {
        settings = next;
        removeIf(entry -> !admits(entry));
        for (Entry entry : byId.values()) {
            entry.freshUntil = Math.min(entry.freshUntil, entry.lease.freshUntil(maxAge()));
        }
        evict();
    }

    /** Returns whether the entry was taken. */
    synchronized boolean put(Entry entry) {
        List<Entry> replaced = replacedBy(entry);
        // What a server has said since start-up is newer than the file.
        if (!admits(entry) || entry.restored && replaced.stream().anyMatch(old -> !old.restored)) {
            return false;
        }
        // The new entry comes before the old go, so that neither a reader nor a crash finds a gap.
        add(entry);
        replaced.forEach(this::remove);
        evict();
        return true;
    }

    /** The mapping's entry with a boundary in the location's profile. */
    synchronized @Nullable Entry bounded(Entry.Lease lease, Location location) {
        Family family = families.get(lease.identity());
        return family == null
                ? null
                : family.bounded.stream()
                        .filter(entry -> entry.boundary.area() != null == location instanceof Shape)
                        .findFirst()
                        .orElse(null);
    }

    synchronized void forget(Entry.Lease lease) {
        Family family = families.get(lease.identity());
        if (family != null) {
            family.all().toList().forEach(this::remove);
        }
    }

    synchronized void remove(@Nullable Entry entry) {
        if (entry == null || !byId.remove(entry.id, entry)) {
            return;
        }
        index.remove(entry);
        queueOf(entry).remove(entry);
        account(entry, -entry.bytes());
        families.computeIfPresent(entry.lease.identity(), (identity, family) -> {
            family.bounded.remove(entry);
            family.exact.remove(entry);
            return family.bounded.isEmpty() && family.exact.isEmpty() ? null : family;
        });
        entry.freshUntil = 0;
        Scheduler.Timer refresh = entry.refresh;
        if (refresh != null) {
            refresh.cancel();
        }
        changed.accept(entry.id);
    }

    synchronized int removeIf(Predicate<Entry> unwanted) {
        List<Entry> doomed = byId.values().stream().filter(unwanted).toList();
        doomed.forEach(this::remove);
        return doomed.size();
    }

    synchronized @Nullable Entry get(long id) {
        return byId.get(id);
    }

    /** Oldest first. */
    synchronized List<Entry> entries() {
        return List.copyOf(byId.values());
    }

    synchronized int size() {
        return byId.size();
    }

    synchronized long bytes() {
        return boundedBytes + exactBytes;
    }

    private boolean admits(Entry entry) {
        return settings.cache()
                && entry.bytes() <= settings.maxBytes()
                && !settings.loopsBack().test(entry.mapping.uri());
    }

    private List<Entry> replacedBy(Entry entry) {
        List<Entry> replaced = new ArrayList<>();
        Family family = families.get(entry.lease.identity());
        if (family != null && !family.any().agreesWith(entry)) {
            family.all().forEach(replaced::add);
        } else if (family != null && entry.exact == null) {
            boolean geodetic = entry.boundary.area() != null;
            family.bounded.stream()
                    .filter(old -> old.boundary.area() != null == geodetic)
                    .forEach(replaced::add);
        }
        Entry samePlace = entry.exact == null ? null : index.exactly(entry.service(), entry.exact);
        if (samePlace != null) {
            replaced.add(samePlace);
        }
        return replaced;
    }

    private void add(Entry entry) {
        entry.id = nextId++;
        entry.freshUntil = entry.lease.freshUntil(maxAge());
        byId.put(entry.id, entry);
        Family family = families.computeIfAbsent(entry.lease.identity(), identity -> new Family());
        (entry.exact == null ? family.bounded : family.exact).add(entry);
        queueOf(entry).add(entry);
        account(entry, entry.bytes());
        index.add(entry);
        if (!entry.restored) {
            changed.accept(entry.id);
            listener.happened(Event.STORED);
        }
    }

    /** Takes the oldest entry of the kind that has more than its half, passing once over any that was hit lately. */
    private void evict() {
        int chances = byId.size();
        while (byId.size() > settings.maxEntries() || bytes() > settings.maxBytes()) {
            boolean exact = byId.size() > settings.maxEntries()
                    ? exactQueue.size() > boundedQueue.size()
                    : exactBytes > boundedBytes;
            Set<Entry> queue = exact ? exactQueue : boundedQueue;
            Entry oldest = queue.iterator().next();
            if (oldest.recent && chances-- > 0) {
                oldest.recent = false;
                queue.remove(oldest);
                queue.add(oldest);
            } else {
                remove(oldest);
                listener.happened(Event.EVICTED);
            }
        }
    }

    private Set<Entry> queueOf(Entry entry) {
        return entry.exact == null ? boundedQueue : exactQueue;
    }

    private void account(Entry entry, long bytes) {
        if (entry.exact == null) {
            boundedBytes += bytes;
        } else {
            exactBytes += bytes;
        }
    }

    private long maxAge() {
        return settings.maxAge().toMillis();
    }
}
