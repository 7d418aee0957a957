package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.lost.protocol.Boundary;
import esrp.lost.protocol.Expiry;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Weighs what a server says against what the cache holds, and changes the cache. Runs on the scheduler. */
final class Learner {
    private final MappingCache cache;
    private final Contradictions contradictions;
    private final Scheduler scheduler;
    private final Supplier<LostSettings> settings;
    private final Consumer<Question> askAgain;

    Learner(MappingCache cache, QueryContext context, MappingListener listener, Consumer<Question> askAgain) {
        this.cache = cache;
        this.contradictions = new Contradictions(cache, context, listener, askAgain);
        this.scheduler = context.scheduler();
        this.settings = context.settings();
        this.askAgain = askAgain;
    }

    /**
     * Learns from the mapping that was chosen for the location.
     *
     * @param pinned whether to keep it for this very location too, so that the location always hits
     * @return its lease or, if the cache holds a later statement about the location, that one's
     */
    Lease learnChosen(Statement statement, boolean pinned) {
        Question question = statement.question();
        Lease lease = statement.lease();
        List<CachedMapping> holders = cache.index.holding(question);
        CachedMapping exact = holders.isEmpty() || holders.get(0).exact() == null ? null : holders.get(0);
        if (lease.kind() == Lease.Kind.DEFAULT) {
            if (exact == null || exact.lease.kind() == Lease.Kind.DEFAULT) keepExactly(statement);
            return lease;
        }
        CachedMapping later = laterStatement(statement, holders);
        if (later != null || isOutOfDate(statement)) return later == null ? lease : later.lease;
        if (lease.kind() != Lease.Kind.WARNED) contradictions.onMapping(statement, holders);
        if (!spread(statement, holders) || pinned) {
            keepExactly(statement);
        } else {
            cache.remove(exact);
        }
        return lease;
    }

    /** Learns from another mapping of the same answer. */
    void learnOther(Statement statement) {
        List<CachedMapping> holders = cache.index.holding(statement.question());
        if (laterStatement(statement, holders) == null && !isOutOfDate(statement)) spread(statement, holders);
    }

    /** @param speaksFor true of the servers whose entries this denial is about */
    void learnNotFound(Question question, long order, Predicate<String> speaksFor) {
        for (CachedMapping entry : cache.index.holding(question)) {
            if (entry.claimedBy < order && speaksFor.test(entry.lease.server())) {
                contradictions.onNotFound(entry, question.location(), order);
            }
        }
    }

    /**
     * The cached boundary with this lease's key, which spares fetching it. If there is none, the mapping has a new
     * boundary, so its cached ones stop being fresh.
     */
    Boundary recall(Lease lease, Location location) {
        List<CachedMapping> known = cache.bounded(lease, location);
        for (CachedMapping entry : known) {
            if (entry.lease.boundaryKey().equals(lease.boundaryKey())) return entry.boundary;
        }
        for (CachedMapping entry : known) {
            if (!entry.lease.isNewerThan(lease)
                    && (!entry.lease.hasVersionOf(lease) || entry.boundary.holds(location))) {
                entry.freshUntil = 0;
            }
        }
        return Boundary.NONE;
    }

    /** The entry that contradicts the statement and was made after it, if there is one. */
    private @Nullable CachedMapping laterStatement(Statement statement, List<CachedMapping> holders) {
        Lease lease = statement.lease();
        for (CachedMapping entry : holders) {
            if (!statement.contradicts(entry)) continue;
            boolean sameMapping = entry.lease.identity().equals(lease.identity());
            if (outranks(entry.lease, lease) && (sameMapping || lags(statement, entry))) return entry;
            if (entry.claimedBy > lease.order() && !(sameMapping && lease.isNewerThan(entry.lease))) {
                // The answer was overtaken: either the map has changed, or the entry is too wide.
                askAgain.accept(statement.question());
                return sameMapping || statement.isAsWideAs(entry) ? entry : null;
            }
        }
        return null;
    }

    /**
     * Whether the statement comes from a server that has yet to hear of a change which another has reported. An older
     * mapping that is smaller than the entry is taken for an enclave in it instead. */
    private boolean lags(Statement statement, CachedMapping entry) {
        Lease lease = statement.lease();
        return entry.doubt == null
                && !lease.server().equals(entry.lease.server())
                && lease.mapping().source().equals(entry.mapping.source())
                && (statement.isAsWideAs(entry) || cache.wasWithdrawn(lease));
    }

    /** Whether the mapping has been withdrawn, or heard of in a later form, since this query was sent. */
    private boolean isOutOfDate(Statement statement) {
        Lease lease = statement.lease();
        Lease latest = cache.latest(lease);
        if (cache.wasWithdrawnSince(lease) || latest != null && outranks(latest, lease)) {
            return true;
        } else if (latest == null
                || latest.order() <= lease.order()
                || lease.isNewerThan(latest)
                || lease.hasVersionOf(latest)) {
            return false;
        }
        return !lease.agreesWith(latest)
                || statement.boundary().area() != null
                        && cache.areas(lease).stream()
                                .anyMatch(entry -> entry.claimedBy > lease.order()
                                        && !Objects.equals(
                                                entry.boundary.area(),
                                                statement.boundary().area()));
    }

    /** A later version wins only for the maximum age, because a server may have been restored from an older backup. */
    private boolean outranks(Lease known, Lease heard) {
        return known.isNewerThan(heard)
                && scheduler.epochMillis() - known.received() < maxAge()
                && settings.get().servers().contains(known.server());
    }

    /** Caches the mapping for its whole boundary. Returns whether a trusted boundary now serves the location. */
    private boolean spread(Statement statement, List<CachedMapping> holders) {
        Boundary boundary = statement.boundary();
        if (statement.lease().expires() == Expiry.NO_CACHE) {
            cache.forget(statement.lease());
            holders.stream().filter(entry -> entry.exact() != null).forEach(cache::remove);
            return false;
        }
        boolean geodetic = statement.location() instanceof Shape;
        boolean area = boundary.area() != null && keep(statement, new Boundary(boundary.area(), List.of()), holders);
        boolean addresses =
                !boundary.addresses().isEmpty() && keep(statement, new Boundary(null, boundary.addresses()), holders);
        return geodetic ? area : addresses;
    }

    /** Returns whether the boundary, which is in one profile, is cached and trusted. */
    private boolean keep(Statement statement, Boundary boundary, List<CachedMapping> holders) {
        Lease lease = statement.lease();
        boolean witnessed = boundary.suits(statement.location());
        List<CachedMapping> before = boundary.holds(statement.location()) ? holders : known(lease, boundary);
        List<CachedMapping> replaced = new ArrayList<>();
        CachedMapping twin = null;
        Doubt doubt = null;
        for (CachedMapping old : before) {
            if (old.exact() == null && old.lease.agreesWith(lease)) {
                boolean same = old.boundary.equals(boundary);
                twin = same ? old : twin;
                doubt = old.doubt != null && boundary.holds(old.doubt.where()) ? old.doubt : doubt;
                if (same || old.lease.identity().equals(lease.identity())) replaced.add(old);
            }
        }
        doubt = doubt == null ? null : contradictions.onOfferedAgain(doubt, statement);
        CachedMapping entry = twin;
        if (entry != null && Objects.equals(entry.doubt, doubt) && addsNothing(lease, entry)) {
            entry.recent = true;
        } else {
            entry = new CachedMapping(lease, boundary, witnessed ? statement.location() : null, doubt);
            if (!cache.put(twin == null ? entry : entry.succeeding(twin), replaced)) return false;
        }
        if (doubt != null) contradictions.recheck(entry, doubt.where());
        return doubt == null;
    }

    /** For a boundary that does not hold the location asked about: the entries that it may replace. */
    private List<CachedMapping> known(Lease lease, Boundary boundary) {
        return boundary.area() == null
                ? cache
                        .index
                        .holding(new Question(
                                lease.service(), boundary.addresses().get(0)))
                        .stream()
                        .filter(entry -> entry.boundary.equals(boundary))
                        .toList()
                : cache.areas(lease).stream()
                        .filter(entry -> entry.doubt != null || entry.boundary.equals(boundary))
                        .toList();
    }

    /** Renewing an entry writes it to disk, which is not worth while in the first half of its life. */
    private boolean addsNothing(Lease lease, CachedMapping entry) {
        Lease old = entry.lease;
        long until = old.freshUntil(maxAge());
        return (entry.doubt != null || entry.freshUntil == until)
                && until > lease.received()
                && until - lease.received() > lease.received() - old.received()
                && lease.received() >= old.received()
                && lease.freshUntil(maxAge()) >= until
                && lease.version() == old.version()
                && lease.server().equals(old.server())
                && lease.boundaryKey().equals(old.boundaryKey())
                && lease.mapping().equals(old.mapping());
    }

    private void keepExactly(Statement statement) {
        if (statement.lease().expires() != Expiry.NO_CACHE && !cache.wasWithdrawnSince(statement.lease())) {
            cache.put(CachedMapping.forExactly(statement.lease(), statement.location()), List.of());
        }
    }

    private long maxAge() {
        return settings.get().maxAge().toMillis();
    }
}
