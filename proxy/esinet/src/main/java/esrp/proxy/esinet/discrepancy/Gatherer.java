package esrp.proxy.esinet.discrepancy;

import static java.util.Objects.requireNonNull;

import esrp.proxy.metrics.EnumCounter;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/** Turns problems into a bounded number of reports. Any thread may note one, and never waits. */
final class Gatherer {

    /** For each finding, so that a flood of one kind hides no other. Further culprits share one report. */
    static final int MAX_CULPRITS = 10;

    private static final String OTHERS = "others";

    private enum Result {
        REPORTED,
        GATHERED
    }

    /**
     * A problem that is to be reported.
     *
     * @param members those of its type of report, with {@code problemComments}
     */
    record Draft(Finding finding, String culprit, Map<String, String> members, Repeats repeats) {}

    private final Map<Finding, Map<String, Repeats>> gathering = new EnumMap<>(Finding.class);
    private final Queue<Draft> drafts = new ConcurrentLinkedQueue<>();
    private final long windowMillis;
    private final Clock clock;
    private final EnumCounter<Result> results;

    Gatherer(Duration window, Clock clock, MeterRegistry registry) {
        this.windowMillis = window.toMillis();
        this.clock = clock;
        this.results = new EnumCounter<>(
                registry, "esrp.discrepancies", "Problems that made a report or joined one", "result", Result.class);
        for (Finding finding : Finding.values()) gathering.put(finding, new ConcurrentHashMap<>());
    }

    /** {@code members} is asked at once, and only if this is no repeat. */
    void note(Finding finding, String culprit, Supplier<Map<String, String>> members) {
        Map<String, Repeats> known = requireNonNull(gathering.get(finding));
        String key = known.size() < MAX_CULPRITS || known.containsKey(culprit) ? culprit : OTHERS;
        long now = clock.epochMillis();
        Repeats repeats = known.get(key);
        if (repeats == null) {
            Repeats fresh = new Repeats(now, now, 1);
            repeats = known.putIfAbsent(key, fresh);
            if (repeats == null) {
                drafts.add(new Draft(finding, key, members.get(), fresh));
                results.increment(Result.REPORTED);
                return;
            }
        }
        repeats.add(now);
        results.increment(Result.GATHERED);
    }

    /** The problems first noted by this time. It also ends the gathering for those whose time is up. */
    List<Draft> takeUntil(long millis) {
        List<Draft> due = new ArrayList<>();
        for (Draft next = drafts.peek(); next != null && next.repeats.first <= millis; next = drafts.peek()) {
            due.add(drafts.remove());
        }
        long oldest = clock.epochMillis() - windowMillis;
        gathering.values().forEach(known -> known.values().removeIf(repeats -> repeats.first <= oldest));
        return due;
    }
}
