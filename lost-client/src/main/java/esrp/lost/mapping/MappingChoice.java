package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.codec.sip.SipUri;
import esrp.lost.mapping.MappingListener.Event;
import esrp.lost.protocol.Boundary;
import esrp.lost.protocol.Expiry;
import esrp.lost.protocol.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among the mappings of one reply, and gathers their boundaries for the {@link Learner}. The caller waits for
 * a boundary only when it decides between several mappings. Runs on the scheduler.
 */
final class MappingChoice {
    static final class Candidate {
        final Offer offer;
        final Lease lease;
        Boundary boundary;
        boolean awaited;

        Candidate(Offer offer, Lease lease) {
            this.offer = offer;
            this.lease = lease;
            this.boundary = offer.boundary();
        }
    }

    private final Answers answers;
    private final Question question;
    private final Location location;
    private final List<Candidate> candidates;
    private final List<SipUri> offered = new ArrayList<>(1);
    private Consumer<QueryOutcome> done = outcome -> {};
    private @Nullable Candidate chosen;

    /** Boundaries still to come. It starts at 1, so that one which comes at once does not end the wait for the rest. */
    private int awaited = 1;

    MappingChoice(Answers answers, Question question, List<Candidate> candidates) {
        this.answers = answers;
        this.question = question;
        this.location = question.location();
        this.candidates = candidates;
        candidates.forEach(candidate -> offered.add(candidate.lease.mapping().uri()));
    }

    /** @param url the server that gave the reply, after any redirects */
    void make(String url, long deadline, Consumer<QueryOutcome> then) {
        done = then;
        boolean contested = candidates.size() > 1
                && location instanceof Shape
                && candidates.get(0).lease.kind() != Lease.Kind.DEFAULT;
        for (Candidate candidate : candidates) {
            Offer.Reference reference = candidate.offer.reference();
            if (reference != null && (contested || maySpread(candidate)) && !candidate.boundary.suits(location)) {
                fetch(candidate, reference, url);
            } else if (candidate.offer.boundaryUnusable()) {
                answers.listener.happened(Event.BOUNDARY_UNUSABLE);
            }
        }
        if (--awaited > 0 && contested) {
            answers.context
                    .scheduler()
                    .schedule(Math.max(0, deadline - answers.context.scheduler().nanoTime()) / 2, this::choose);
        } else {
            choose();
        }
    }

    private boolean maySpread(Candidate candidate) {
        return candidate.lease.kind() == Lease.Kind.PLAIN
                && candidate.lease.expires() != Expiry.NO_CACHE
                && answers.context.settings().get().cache();
    }

    private void fetch(Candidate candidate, Offer.Reference reference, String url) {
        candidate.boundary = answers.learner.recall(candidate.lease, location);
        if (!candidate.boundary.suits(location)) {
            awaited++;
            candidate.awaited = true;
            answers.fetcher.fetch(reference, url, boundary -> onFetched(candidate, boundary));
        }
    }

    private void onFetched(Candidate candidate, Boundary boundary) {
        candidate.awaited = false;
        if (boundary.suits(location)) {
            candidate.boundary = boundary;
            if (chosen != null) learn(candidate);
        } else {
            answers.listener.happened(Event.BOUNDARY_UNUSABLE);
        }
        if (--awaited == 0) choose();
    }

    private void choose() {
        if (chosen != null) return;
        Candidate best = candidates.size() == 1
                ? candidates.get(0)
                : candidates.stream()
                        .filter(candidate -> candidate.boundary.holdsCentreOf(location))
                        .findFirst()
                        .orElse(candidates.get(0));
        chosen = best;
        for (Candidate other : candidates) {
            if (other != best && !other.awaited) learn(other);
        }
        done.accept(QueryOutcome.of(learn(best)));
    }

    private Lease learn(Candidate candidate) {
        Boundary boundary = maySpread(candidate) ? candidate.boundary : Boundary.NONE;
        // RFC 5222 §5.5: a boundary that leaves out the location shows nothing about any other.
        if (!boundary.touches(location)) {
            if (boundary.suits(location)) answers.listener.happened(Event.BOUNDARY_UNUSABLE);
            boundary = Boundary.NONE;
        }
        Statement statement = new Statement(question, candidate.lease, boundary, offered);
        if (candidate == chosen) return answers.learner.learnChosen(statement, answers.isPinned(question));
        answers.learner.learnOther(statement);
        return candidate.lease;
    }
}
