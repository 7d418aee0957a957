package esrp.lost.mapping;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import esrp.codec.location.Location;
import esrp.lost.mapping.MappingListener.Event;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Asks again before an entry expires: once for each entry that is hit, and for ever for questions kept warm. */
final class Refresher {
    /** No question is repeated sooner. */
    private static final long MIN_MILLIS = 250;

    /** When a warm question is repeated that got no mapping, or one that cannot be kept. */
    private static final long RETRY_MILLIS = 10_000;

    private final Ecrf ecrf;
    private final Scheduler scheduler;
    private final MappingListener listener;
    private Map<Question, Scheduler.Timer> warm = new LinkedHashMap<>();
    private volatile boolean stopped;

    Refresher(Ecrf ecrf, MappingListener listener) {
        this.ecrf = ecrf;
        this.scheduler = ecrf.means.scheduler();
        this.listener = listener;
    }

    /** Notes a hit, from any thread. Only an entry's first does any work. Its location is what will be asked about. */
    void hit(Entry entry, Location location) {
        if (!entry.recent) {
            entry.recent = true;
        }
        if (!entry.inUse) {
            entry.inUse = true;
            arrange(entry, new Question(entry.service(), location), entry.lease.refreshAt(maxAge()));
        }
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

    private void arrange(Entry entry, Question question, long at) {
        long delay = Math.max(0, at - scheduler.epochMillis());
        entry.refresh = scheduler.schedule(MILLISECONDS.toNanos(delay), () -> {
            if (!stopped && entry.isFresh(scheduler.epochMillis())) {
                listener.happened(Event.REFRESHED);
                ecrf.refresh(question, outcome -> {
                    long half = (entry.freshUntil - scheduler.epochMillis()) / 2;
                    if (outcome.lease() == null && half >= MIN_MILLIS) {
                        arrange(entry, question, entry.freshUntil - half);
                    }
                });
            }
        });
    }

    private void warmIn(long millis, Question question, Map<Question, Scheduler.Timer> round) {
        round.put(question, scheduler.schedule(MILLISECONDS.toNanos(millis), () -> {
            LostSettings settings = ecrf.means.settings().get();
            if (stopped || !settings.cache() || settings.servers().isEmpty()) {
                return;
            }
            ecrf.refresh(question, outcome -> {
                if (round == warm) {
                    warmIn(untilNext(outcome), question, round);
                }
            });
        }));
    }

    private long untilNext(Query.Outcome outcome) {
        Entry.Lease lease = outcome.lease();
        long now = scheduler.epochMillis();
        return lease == null || lease.expires() <= now
                ? RETRY_MILLIS
                : Math.max(MIN_MILLIS, lease.refreshAt(maxAge()) - now);
    }

    private long maxAge() {
        return ecrf.means.settings().get().maxAge().toMillis();
    }
}
