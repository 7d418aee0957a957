package esrp.lost.mapping;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import esrp.codec.location.Location;
import esrp.lost.mapping.MappingListener.Event;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Sends the queries that no call waits for: checks of hits, a refresh before the expiry of each entry that is hit, and
 * questions that are kept warm.
 */
final class Refresher {
    /** No question is repeated sooner. */
    private static final long MIN_MILLIS = 250;

    /** When a warm question is repeated that got no mapping, or one that cannot be kept. */
    private static final long RETRY_MILLIS = 10_000;

    /** Each hit adds the share {@code lost.verify} of this to its entry's credit, and a full credit buys one check. */
    private static final int CHECK = 1_000_000;

    /** Unless every hit is checked, only this many hits in each window earn checks, so that a flood spares the ECRF. */
    private static final int SAMPLED_HITS = 5_000;

    private static final int WINDOW_SECONDS = 10;

    private final EcrfServers ecrf;
    private final Scheduler scheduler;
    private final MappingListener listener;
    private Map<Question, Scheduler.Timer> warm = new LinkedHashMap<>();
    private volatile boolean stopped;
    private volatile int creditPerHit;
    private long window;
    private long checksInWindow;

    Refresher(EcrfServers ecrf, MappingListener listener) {
        this.ecrf = ecrf;
        this.scheduler = ecrf.context.scheduler();
        this.listener = listener;
    }

    /** @param share of the hits on each entry that are checked */
    void verify(double share) {
        creditPerHit = share == 0 ? 0 : (int) Math.max(1, Math.ceil(share * CHECK));
    }

    /** Notes a hit, from any thread. Only an entry's first, and one that is checked, do any work. */
    void hit(CachedMapping entry, Location location) {
        if (!entry.recent) entry.recent = true;
        int credit = entry.checkCredit + creditPerHit;
        entry.checkCredit = credit;
        if (credit >= CHECK || !entry.inUse) askAbout(entry, new Question(entry.service(), location), credit);
    }

    private void askAbout(CachedMapping entry, Question question, int credit) {
        if (!entry.inUse) {
            entry.inUse = true;
            arrange(entry, question, entry.lease.refreshAt(maxAge()));
        }
        if (credit >= CHECK) {
            entry.checkCredit = credit % CHECK;
            scheduler.execute(() -> check(question, entry.lease));
        }
    }

    private void check(Question question, Lease cached) {
        long now = TimeUnit.NANOSECONDS.toSeconds(scheduler.nanoTime()) / WINDOW_SECONDS;
        checksInWindow = now == window ? checksInWindow + 1 : 0;
        window = now;
        boolean sampled = creditPerHit == CHECK || checksInWindow * CHECK < (long) SAMPLED_HITS * creditPerHit;
        if (!stopped && sampled) ecrf.check(question, cached);
    }

    /** Replaces the questions that are kept warm, and asks each now. Runs on the scheduler. */
    void keepWarm(List<Question> questions) {
        warm.values().forEach(Scheduler.Timer::cancel);
        warm = new LinkedHashMap<>();
        ecrf.answers.pin(Set.copyOf(questions));
        questions.stream().distinct().forEach(question -> warmIn(0, question, warm));
    }

    /** Asks each warm question now. Runs on the scheduler. */
    void rewarm() {
        keepWarm(List.copyOf(warm.keySet()));
    }

    void stop() {
        stopped = true;
    }

    private void arrange(CachedMapping entry, Question question, long at) {
        long delay = Math.max(0, at - scheduler.epochMillis());
        entry.refresh = scheduler.schedule(MILLISECONDS.toNanos(delay), () -> {
            if (!stopped && entry.isFresh(scheduler.epochMillis())) {
                listener.happened(Event.REFRESHED);
                ecrf.refresh(question, outcome -> {
                    long half = (entry.freshUntil - scheduler.epochMillis()) / 2;
                    if ((outcome.kind() != QueryOutcome.Kind.MAPPED || entry.lease.equals(outcome.lease()))
                            && half >= MIN_MILLIS) {
                        arrange(entry, question, entry.freshUntil - half);
                    }
                });
            }
        });
    }

    private void warmIn(long millis, Question question, Map<Question, Scheduler.Timer> round) {
        round.put(question, scheduler.schedule(MILLISECONDS.toNanos(millis), () -> {
            LostSettings settings = ecrf.context.settings().get();
            if (stopped || !settings.cache() || settings.servers().isEmpty()) return;
            ecrf.refresh(question, outcome -> {
                if (round == warm) warmIn(untilNext(outcome), question, round);
            });
        }));
    }

    private long untilNext(QueryOutcome outcome) {
        Lease lease = outcome.lease();
        long now = scheduler.epochMillis();
        return lease == null || lease.expires() <= now
                ? RETRY_MILLIS
                : Math.max(MIN_MILLIS, lease.refreshAt(maxAge()) - now);
    }

    private long maxAge() {
        return ecrf.context.settings().get().maxAge().toMillis();
    }
}
