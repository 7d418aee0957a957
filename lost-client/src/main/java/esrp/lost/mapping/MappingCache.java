package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.lost.mapping.MappingListener.Event;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Keeps entries within the cache's bounds, one version of each. Look-ups go to its index, and take no lock. */
final class MappingCache {
    /** Older withdrawals are forgotten. */
    private static final int MAX_WITHDRAWALS = 4096;

    final EntryIndex index = new EntryIndex();

    /** Oldest first. */
    private final Map<Long, CachedMapping> byId = new LinkedHashMap<>();

    private final Map<Lease.MappingId, Family> families = new HashMap<>();
    private final EvictionOrder eviction = new EvictionOrder();

    /** For each mapping that was withdrawn or dropped, the order of the first query that may bring it back. */
    private final Map<Lease.MappingId, Long> withdrawals = new LinkedHashMap<>();

    private final MappingListener listener;
    private LongConsumer changed = id -> {};
    private LostSettings settings;
    private long nextId;
    private long lastOrder;
    private long clearedAt;
    private int doubted;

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
        for (CachedMapping entry : byId.values()) entry.freshUntil = Math.min(entry.freshUntil, freshUntil(entry));
        evict();
    }

    /** The {@link Lease#order} of a query that is about to be sent. */
    synchronized long nextOrder() {
        return ++lastOrder;
    }

    /**
     * Adds the entry, and removes what it puts out of date.
     *
     * @param twins entries that it replaces in any case
     * @return whether the entry was taken
     */
    synchronized boolean put(CachedMapping entry, List<CachedMapping> twins) {
        List<CachedMapping> replaced = new ArrayList<>(twins);
        Family family = families.get(entry.lease.identity());
        Location exact = entry.exact();
        CachedMapping samePlace = exact == null ? null : index.exactly(entry.service(), exact);
        // What a server has said since start-up is newer than the file.
        if (entry.restored
                && (family != null && family.latest.order() > 0 || samePlace != null && !samePlace.restored)) {
            return false;
        }
        if (family != null) family.collectReplaced(entry, replaced);
        if (samePlace != null) replaced.add(samePlace);
        boolean admitted = admits(entry);
        // The new entry comes before the old go, so that neither a reader nor a crash finds a gap.
        if (admitted) {
            add(entry);
            if (!entry.restored) listener.happened(Event.STORED);
        }
        replaced.forEach(this::remove);
        evict();
        return admitted;
    }

    /** Stops trusting the entry's boundary. Returns the entry that takes its place. */
    synchronized CachedMapping distrust(CachedMapping entry, Doubt doubt) {
        CachedMapping next = new CachedMapping(entry.lease, entry.boundary, entry.witness, doubt).succeeding(entry);
        Family family = families.get(entry.lease.identity());
        if (family != null && byId.get(entry.id) == entry) {
            Lease latest = family.latest;
            add(next);
            remove(entry);
            family.latest = latest;
        }
        return next;
    }

    /** What was last heard of this mapping, wherever it applies. */
    synchronized @Nullable Lease latest(Lease lease) {
        Family family = families.get(lease.identity());
        return family == null ? null : family.latest;
    }

    /** The mapping's entries with a boundary in the location's profile. */
    synchronized List<CachedMapping> bounded(Lease lease, Location location) {
        Family family = families.get(lease.identity());
        return family == null ? List.of() : List.copyOf(location instanceof Shape ? family.areas : family.addresses);
    }

    synchronized List<CachedMapping> areas(Lease lease) {
        Family family = families.get(lease.identity());
        return family == null ? List.of() : List.copyOf(family.areas);
    }

    /** Removes every entry of this mapping. */
    synchronized void forget(Lease lease) {
        Family family = families.get(lease.identity());
        if (family != null) family.all().toList().forEach(this::remove);
    }

    /**
     * Removes the entry, and with a mapping's only area the rest of that mapping. No answer to an earlier query brings
     * it back.
     */
    synchronized void withdraw(CachedMapping entry, long order) {
        Lease.MappingId identity = entry.lease.identity();
        Family family = families.get(identity);
        if (family != null && family.areas.equals(Set.of(entry))) {
            family.all().filter(entry::agreesWith).toList().forEach(this::remove);
        }
        remove(entry);
        withdrawals.merge(identity, order, Math::max);
        if (withdrawals.size() > MAX_WITHDRAWALS) {
            withdrawals.remove(withdrawals.keySet().iterator().next());
        }
    }

    synchronized boolean wasWithdrawn(Lease lease) {
        return withdrawals.containsKey(lease.identity());
    }

    /** Whether the mapping was withdrawn or dropped after this lease had been asked for. */
    synchronized boolean wasWithdrawnSince(Lease lease) {
        return lease.order() < clearedAt || lease.order() < withdrawals.getOrDefault(lease.identity(), 0L);
    }

    /** Returns how many entries there were. */
    synchronized int clear() {
        clearedAt = nextOrder();
        withdrawals.clear();
        return removeIf(entry -> true);
    }

    synchronized void remove(@Nullable CachedMapping entry) {
        if (entry == null || !byId.remove(entry.id, entry)) return;
        index.remove(entry);
        eviction.remove(entry);
        families.computeIfPresent(entry.lease.identity(), (identity, family) -> family.remove(entry) ? family : null);
        doubted -= entry.doubt == null ? 0 : 1;
        entry.freshUntil = 0;
        Scheduler.Timer refresh = entry.refresh;
        if (refresh != null) refresh.cancel();
        changed.accept(entry.id);
    }

    synchronized @Nullable CachedMapping get(long id) {
        return byId.get(id);
    }

    /** Oldest first. */
    synchronized List<CachedMapping> entries() {
        return List.copyOf(byId.values());
    }

    synchronized int size() {
        return byId.size();
    }

    synchronized int doubted() {
        return doubted;
    }

    synchronized long bytes() {
        return eviction.bytes();
    }

    private int removeIf(Predicate<CachedMapping> unwanted) {
        List<CachedMapping> doomed = byId.values().stream().filter(unwanted).toList();
        doomed.forEach(this::remove);
        return doomed.size();
    }

    private boolean admits(CachedMapping entry) {
        return settings.cache()
                && entry.bytes <= settings.maxBytes()
                && !settings.loopsBack().test(entry.mapping.uri());
    }

    private long freshUntil(CachedMapping entry) {
        Lease lease = entry.lease;
        boolean serverInUse = lease.server().isEmpty()
                ? !settings.servers().isEmpty()
                : settings.servers().contains(lease.server());
        return serverInUse && entry.doubt == null && lease.kind() != Lease.Kind.DEFAULT
                ? lease.freshUntil(settings.maxAge().toMillis())
                : 0;
    }

    private void add(CachedMapping entry) {
        entry.id = nextId++;
        entry.freshUntil = freshUntil(entry);
        byId.put(entry.id, entry);
        families.computeIfAbsent(entry.lease.identity(), identity -> new Family(entry.lease))
                .add(entry);
        eviction.add(entry);
        doubted += entry.doubt == null ? 0 : 1;
        index.add(entry);
        if (!entry.restored) changed.accept(entry.id);
    }

    private void evict() {
        while (byId.size() > settings.maxEntries() || bytes() > settings.maxBytes()) {
            remove(eviction.next(byId.size() > settings.maxEntries()));
            listener.happened(Event.EVICTED);
        }
    }
}
