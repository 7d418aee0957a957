package esrp.lost.mapping;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Point;
import esrp.codec.location.Shape;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What can be answered without a server: fresh entries, then local boundaries, then old entries. Takes no lock. */
final class OfflineSources {
    private final EntryIndex index;
    private final Refresher refresher;
    private final Scheduler scheduler;
    private final Executor disk;
    private final Supplier<LostSettings> settings;

    OfflineSources(EntryIndex index, Refresher refresher, QueryContext context, Executor disk) {
        this.disk = disk;
        this.index = index;
        this.refresher = refresher;
        this.scheduler = context.scheduler();
        this.settings = context.settings();
    }

    /** The entry that makes a query needless. Finding it does not count as a hit. */
    @Nullable
    CachedMapping hit(Question question) {
        return settings.get().ecrfFirst() ? null : fresh(question);
    }

    /** Starts to look for a street address in the local map. Null if there is nothing to look for, or no room to. */
    @Nullable
    CompletableFuture<AddressMap.@Nullable Placed> lookUp(Question question) {
        AddressMap addresses = settings.get().boundaries().addresses();
        if (addresses == null || !(question.location() instanceof CivicAddress address)) return null;
        String service = ServiceNames.canonical(question.service());
        long now = scheduler.epochMillis();
        try {
            return CompletableFuture.supplyAsync(() -> addresses.find(service, address, now), disk);
        } catch (RejectedExecutionException full) {
            return null;
        }
    }

    /** @param address what {@link #lookUp} gave, if anything */
    @Nullable
    MappingResult atCentre(Question question, AddressMap.@Nullable Placed address, @Nullable String problem) {
        CachedMapping fresh = fresh(question);
        if (fresh != null) {
            refresher.hit(fresh, question.location());
            return new MappingResult(fresh.mapping, MappingSource.CACHE, problem);
        }
        if (question.location() instanceof Shape shape) {
            LocalArea area = settings.get().boundaries().find(question.service(), shape, scheduler.epochMillis());
            return first(area, "", () -> best(question), problem);
        }
        return address == null
                ? first(null, "", () -> best(question), problem)
                : first(address.area(), address.basis() + ", in ", () -> best(question), problem);
    }

    /** @param cached whether a cached area will do */
    @Nullable
    MappingResult overlapped(Question question, boolean cached, @Nullable String problem) {
        if (!(question.location() instanceof Shape shape) || shape instanceof Point) return null;
        return first(
                settings.get().boundaries().mostOverlapped(question.service(), shape, scheduler.epochMillis()),
                "the largest overlap, with ",
                () -> cached ? index.mostOverlapped(question.service(), shape, entry -> stands(entry, shape)) : null,
                problem);
    }

    /** The default mapping that a server once gave for this very location. */
    @Nullable
    MappingResult defaultMapping(Question question) {
        CachedMapping entry = usesCache() ? index.exactly(question.service(), question.location()) : null;
        return entry == null || entry.lease.kind() != Lease.Kind.DEFAULT
                ? null
                : new MappingResult(entry.mapping, MappingSource.STALE_CACHE, null);
    }

    private @Nullable CachedMapping fresh(Question question) {
        return index.fresh(question.service(), question.location(), scheduler.epochMillis(), true);
    }

    private @Nullable MappingResult first(
            @Nullable LocalArea local, String how, Supplier<@Nullable CachedMapping> cached, @Nullable String problem) {
        if (local != null && !settings.get().loopsBack().test(local.mapping().uri())) {
            String basis = how + "area " + local.title();
            return new MappingResult(local.mapping(), MappingSource.BOUNDARIES, problem, false, false, basis);
        }
        CachedMapping entry = usesCache() ? cached.get() : null;
        return entry == null ? null : new MappingResult(entry.mapping, MappingSource.STALE_CACHE, problem);
    }

    /** With no server, local boundaries are the only source. */
    private boolean usesCache() {
        LostSettings now = settings.get();
        return !now.servers().isEmpty() || now.boundaries().size() == 0;
    }

    /** Of the entries that hold the centre and that no other overrules, the narrowest, and of equals the latest. */
    private @Nullable CachedMapping best(Question question) {
        Location location = question.location();
        List<CachedMapping> holders = index.holding(question).stream()
                .filter(entry -> stands(entry, location))
                .toList();
        long now = scheduler.epochMillis();
        return holders.stream()
                .min(Comparator.comparing((CachedMapping entry) ->
                                holders.stream().anyMatch(other -> overrules(other, entry, now)))
                        .thenComparingDouble(entry -> entry.boundary.extent())
                        .thenComparingInt(entry -> -sharedFields(entry.witness, location))
                        .thenComparingLong(entry -> -entry.lease.received()))
                .orElse(null);
    }

    /** False for a default mapping, and where a server's later word is against the entry. */
    private static boolean stands(CachedMapping entry, Location location) {
        Doubt doubt = entry.doubt;
        return entry.lease.kind() != Lease.Kind.DEFAULT
                && (doubt == null
                        || !doubt.where().equals(location) && (doubt.instead() != null || doubt.reaffirmed()));
    }

    private boolean overrules(CachedMapping later, CachedMapping entry, long now) {
        if (later.doubt != null || later.agreesWith(entry)) {
            return false;
        } else if (entry.doubt != null && later.mapping.uri().equals(entry.doubt.instead())) {
            return true;
        }
        long expired = entry.lease.freshUntil(settings.get().maxAge().toMillis());
        return later.lease.received() >= expired && (later.isFresh(now) || later.lease.isNewerThan(entry.lease));
    }

    /** Between civic boundaries that are all too wide, the address that each was given for is the best guide. */
    private static int sharedFields(@Nullable Location one, Location other) {
        int shared = 0;
        if (one instanceof CivicAddress witness && other instanceof CivicAddress address) {
            for (Map.Entry<String, String> field : witness.fields().entrySet()) {
                if (!field.getValue().equalsIgnoreCase(address.fields().get(field.getKey()))) break;
                shared++;
            }
        }
        return shared;
    }
}
