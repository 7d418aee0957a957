package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.codec.sip.SipUri;
import esrp.lost.mapping.MappingListener.Event;
import esrp.lost.protocol.Boundary;
import esrp.lost.protocol.Expiry;
import esrp.lost.protocol.LostReply;
import esrp.lost.protocol.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses among the mappings in a reply, and gathers their boundaries for the {@link Learner}. Runs on the scheduler. */
final class Answers {
    private static final Pattern DIAL_STRING = Pattern.compile("[0-9*#]{1,16}");

    private final Conversation.Means means;
    private final Learner learner;
    private final MappingListener listener;
    private final BoundaryFetcher fetcher;
    private Set<Question> pinned = Set.of();

    Answers(Conversation.Means means, Learner learner, MappingListener listener) {
        this.means = means;
        this.learner = learner;
        this.listener = listener;
        this.fetcher = new BoundaryFetcher(means);
    }

    /** The answers to these questions are cached even when the location is not wholly inside their boundary. */
    void pin(Set<Question> questions) {
        pinned = questions;
    }

    /** Null if no mapping of the reply has a SIP URI that leads away from here. */
    @Nullable
    Choice read(Question question, LostReply reply, String server, long order) {
        List<Candidate> candidates = new ArrayList<>(1);
        for (Offer offer : reply.offers()) {
            Mapping mapping = mappingOf(question, offer);
            if (mapping != null) {
                Offer.Reference reference = offer.reference();
                Lease lease = new Lease(
                        question.service(),
                        mapping,
                        kindOf(question, reply, mapping),
                        server,
                        order,
                        Expiry.date(offer.lastUpdated()),
                        means.scheduler().epochMillis(),
                        Expiry.parse(offer.expires()),
                        reference == null ? "" : reference.key());
                candidates.add(new Candidate(offer, lease));
                reportNumber(lease, listener);
            }
        }
        return candidates.isEmpty() ? null : new Choice(question, candidates);
    }

    static void reportNumber(Lease lease, MappingListener listener) {
        String number = lease.mapping().serviceNumber();
        if (number != null && !ServiceNames.isTest(lease.service())) {
            listener.serviceNumber(ServiceNames.canonical(lease.mapping().service()), number);
        }
    }

    private static Lease.Kind kindOf(Question question, LostReply reply, Mapping mapping) {
        if (reply.isDefault()) {
            return Lease.Kind.DEFAULT;
        } else if (reply.notes().contains("serviceSubstitution")
                || !ServiceNames.same(mapping.service(), question.service())) {
            return Lease.Kind.SUBSTITUTE;
        }
        return reply.notes().isEmpty() ? Lease.Kind.PLAIN : Lease.Kind.WARNED;
    }

    private @Nullable Mapping mappingOf(Question question, Offer offer) {
        for (String text : offer.uris()) {
            SipUri uri = SipUri.parse(text);
            if (uri != null && !means.settings().get().loopsBack().test(uri)) {
                return new Mapping(
                        offer.service().isEmpty()
                                ? question.service()
                                : offer.service().toLowerCase(Locale.ROOT),
                        uri,
                        offer.displayName().isEmpty() ? null : offer.displayName(),
                        DIAL_STRING.matcher(offer.serviceNumber()).matches() ? offer.serviceNumber() : null,
                        offer.source(),
                        offer.sourceId());
            }
        }
        return null;
    }

    private static final class Candidate {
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

    /** One reply's mappings. The caller waits for boundaries only when they decide between several. */
    final class Choice {
        private final Question question;
        private final Location location;
        private final List<Candidate> candidates;
        private final List<SipUri> offered = new ArrayList<>(1);
        private Consumer<QueryOutcome> done = outcome -> {};
        private @Nullable Candidate chosen;

        /** Boundaries still to come, and one more until all have been asked for. */
        private int awaited = 1;

        private Choice(Question question, List<Candidate> candidates) {
            this.question = question;
            this.location = question.location();
            this.candidates = candidates;
            candidates.forEach(
                    candidate -> offered.add(candidate.lease.mapping().uri()));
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
                    listener.happened(Event.BOUNDARY_UNUSABLE);
                }
            }
            if (--awaited > 0 && contested) {
                means.scheduler()
                        .schedule(Math.max(0, deadline - means.scheduler().nanoTime()) / 2, this::choose);
            } else {
                choose();
            }
        }

        private boolean maySpread(Candidate candidate) {
            return candidate.lease.kind() == Lease.Kind.PLAIN
                    && candidate.lease.expires() != Expiry.NO_CACHE
                    && means.settings().get().cache();
        }

        private void fetch(Candidate candidate, Offer.Reference reference, String url) {
            candidate.boundary = learner.recall(candidate.lease, location);
            if (!candidate.boundary.suits(location)) {
                awaited++;
                candidate.awaited = true;
                fetcher.fetch(reference, url, boundary -> onFetched(candidate, boundary));
            }
        }

        private void onFetched(Candidate candidate, Boundary boundary) {
            candidate.awaited = false;
            if (boundary.suits(location)) {
                candidate.boundary = boundary;
                if (chosen != null) learn(candidate);
            } else {
                listener.happened(Event.BOUNDARY_UNUSABLE);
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
                if (boundary.suits(location)) listener.happened(Event.BOUNDARY_UNUSABLE);
                boundary = Boundary.NONE;
            }
            Statement statement = new Statement(question, candidate.lease, boundary, offered);
            if (candidate == chosen) return learner.learnChosen(statement, pinned.contains(question));
            learner.learnOther(statement);
            return candidate.lease;
        }
    }
}
