package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.sip.SipUri;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deals with a cached boundary inside which a server has answered otherwise. The boundary is distrusted at once, and its
 * witness is asked about again: if that has gone too, the mapping was withdrawn; if not, the boundary is untrue and stays
 * distrusted. Runs on the scheduler.
 */
final class Contradictions {
    private static final Logger LOG = LoggerFactory.getLogger(Contradictions.class);

    /** A distrusted boundary causes at most one query of its own in this time. */
    private static final long QUIET_MILLIS = 60_000;

    private final MappingCache cache;
    private final QueryContext context;
    private final MappingListener listener;
    private final Consumer<Question> askAgain;

    Contradictions(MappingCache cache, QueryContext context, MappingListener listener, Consumer<Question> askAgain) {
        this.cache = cache;
        this.context = context;
        this.listener = listener;
        this.askAgain = askAgain;
    }

    /** @param holders the entries that hold the centre of the statement's location */
    void onMapping(Statement statement, List<CachedMapping> holders) {
        Lease lease = statement.lease();
        for (CachedMapping entry : holders) {
            if (entry.claimedBy > lease.order() || !statement.contradicts(entry)) continue;
            boolean newVersion = entry.lease.identity().equals(lease.identity()) && !lease.hasVersionOf(entry.lease);
            if (!newVersion && entry.exact() == null) {
                refute(entry, statement.location(), lease.mapping().uri(), replaces(statement, entry), lease.order());
            } else if (isFresh(entry) && now() < entry.lease.refreshAt(maxAge())) {
                report(entry.lease, lease.mapping().uri());
            }
        }
    }

    void onNotFound(CachedMapping entry, Location location, long order) {
        refute(entry, location, null, entry.witness == null || location.equals(entry.witness), order);
    }

    /** What is left of a doubt when the boundary is offered again: nothing, if the server has taken its word back. */
    @Nullable
    Doubt onOfferedAgain(Doubt doubt, Statement statement) {
        if (doubt.where().equals(statement.location())) {
            return null;
        } else if (!doubt.reported()) {
            report(statement.lease(), doubt.instead());
        }
        return new Doubt(doubt.where(), doubt.instead(), true, true);
    }

    /** Asks about the location again in the background, unless the entry has caused a query lately. */
    void recheck(CachedMapping entry, Location location) {
        if (now() >= entry.quietUntil) {
            entry.quietUntil = now() + QUIET_MILLIS;
            askAgain.accept(new Question(entry.service(), location));
        }
    }

    /** Whether the statement shows by itself that the entry is withdrawn, so that its witness need not be asked about. */
    private boolean replaces(Statement statement, CachedMapping entry) {
        Location witness = entry.witness;
        return statement.isAsWideAs(entry)
                && (witness == null
                        || witness.equals(statement.location())
                        || entry.isGeodetic()
                                && entry.doubt == null
                                && !isFresh(entry)
                                && statement.boundary().holds(witness));
    }

    private void refute(CachedMapping entry, Location where, @Nullable SipUri instead, boolean withdrawn, long order) {
        boolean fresh = isFresh(entry);
        if (fresh) report(entry.lease, instead);
        if (withdrawn) {
            cache.withdraw(entry, order);
            return;
        }
        CachedMapping doubted = entry;
        Doubt known = entry.doubt;
        // The first doubt is kept, unless this one is a notFound, which must keep the entry from serving in an outage.
        if (known == null || instead == null && !where.equals(known.where())) {
            boolean reported = fresh || known != null && known.reported();
            doubted = cache.distrust(entry, new Doubt(where, instead, known != null && known.reaffirmed(), reported));
        }
        if (entry.witness != null && !entry.witness.equals(where)) recheck(doubted, entry.witness);
    }

    private void report(Lease cached, @Nullable SipUri instead) {
        LOG.warn(
                "The ECRF contradicts a cached mapping for {}, which is no longer trusted: it gave {}, and the ECRF gives {}",
                cached.service(),
                cached.mapping().uri(),
                instead == null ? "no mapping" : instead);
        listener.contradicted(cached.mapping(), instead);
    }

    private boolean isFresh(CachedMapping entry) {
        return entry.isFresh(now());
    }

    private long now() {
        return context.scheduler().epochMillis();
    }

    private long maxAge() {
        return context.settings().get().maxAge().toMillis();
    }
}
