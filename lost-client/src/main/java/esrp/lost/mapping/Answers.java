package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.codec.sip.SipUri;
import esrp.lost.area.Area;
import esrp.lost.mapping.Entry.Lease;
import esrp.lost.mapping.MappingListener.Event;
import esrp.lost.mapping.Query.Outcome;
import esrp.lost.protocol.Boundary;
import esrp.lost.protocol.Expiry;
import esrp.lost.protocol.LostReply;
import esrp.lost.protocol.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Chooses among the mappings in a reply, and decides what the cache learns from them. Runs on the scheduler. */
final class Answers {
    private final Conversation.Means means;
    private final MappingCache cache;
    private final MappingListener listener;
    private final BoundaryFetcher fetcher;
    private Set<Question> pinned = Set.of();

    Answers(Conversation.Means means, MappingCache cache, MappingListener listener) {
        this.means = means;
        this.cache = cache;
        this.listener = listener;
        this.fetcher = new BoundaryFetcher(means);
    }

    /** The answers to these questions are cached even when the location is not wholly inside their boundary. */
    void pin(Set<Question> questions) {
        pinned = questions;
    }

    void take(Question question, String server, LostReply reply, long deadline, Consumer<Outcome> done) {
        Choice choice = new Choice(question, reply.isDefault(), done);
        for (Offer offer : reply.offers()) {
            Lease lease = leaseOf(question, offer);
            if (lease != null) {
                choice.candidates.add(new Candidate(offer, lease));
                reportNumber(lease, listener);
            }
        }
        if (choice.candidates.isEmpty()) {
            done.accept(Outcome.none("no SIP URI, or one that leads back here"));
        } else {
            choice.start(server, deadline);
        }
    }

    static void reportNumber(Lease lease, MappingListener listener) {
        String number = lease.mapping().serviceNumber();
        if (number != null && !Question.isTest(lease.service())) {
            listener.serviceNumber(lease.mapping().service(), number);
        }
    }

    private @Nullable Lease leaseOf(Question question, Offer offer) {
        SipUri uri = offer.uris().stream()
                .map(SipUri::parse)
                .filter(Objects::nonNull)
                .filter(means.settings().get().loopsBack().negate())
                .findFirst()
                .orElse(null);
        if (uri == null) {
            return null;
        }
        Mapping mapping = new Mapping(
                offer.service().isEmpty() ? question.service() : offer.service().toLowerCase(Locale.ROOT),
                uri,
                offer.displayName().isEmpty() ? null : offer.displayName(),
                offer.serviceNumber().matches("[0-9*#]{1,16}") ? offer.serviceNumber() : null,
                offer.source(),
                offer.sourceId());
        Offer.Reference reference = offer.reference();
        String key = reference == null ? "" : reference.key();
        return new Lease(
                question.service(), mapping, means.scheduler().epochMillis(), Expiry.parse(offer.expires()), key);
    }

    private static final class Candidate {
        final Offer offer;
        final Lease lease;
        Boundary boundary;

        Candidate(Offer offer, Lease lease) {
            this.offer = offer;
            this.lease = lease;
            this.boundary = offer.boundary();
        }

        boolean mayBeCached() {
            return lease.expires() != Expiry.NO_CACHE;
        }
    }

    /** One reply's mappings. The caller waits for boundaries only when they decide between several. */
    private final class Choice {
        final List<Candidate> candidates = new ArrayList<>();
        private final Question question;
        private final Location location;
        private final boolean isDefault;
        private final Consumer<Outcome> done;
        private @Nullable Candidate chosen;
        private @Nullable Entry stopgap;

        /** Boundaries still to come, and one more until all have been asked for. */
        private int awaited = 1;

        Choice(Question question, boolean isDefault, Consumer<Outcome> done) {
            this.question = question;
            this.location = question.location();
            this.isDefault = isDefault;
            this.done = done;
        }

        void start(String server, long deadline) {
            boolean contested = candidates.size() > 1 && location instanceof Shape;
            for (Candidate candidate : isDefault ? List.<Candidate>of() : candidates) {
                Offer.Reference reference = candidate.offer.reference();
                boolean wanted = contested
                        || candidate.mayBeCached() && means.settings().get().cache();
                if (reference != null && wanted && !candidate.boundary.suits(location) && !recall(candidate)) {
                    awaited++;
                    fetcher.fetch(reference, server, boundary -> fetched(candidate, boundary));
                } else {
                    learn(candidate);
                }
            }
            if (--awaited > 0 && contested) {
                means.scheduler().schedule((deadline - means.scheduler().nanoTime()) / 2, this::choose);
            } else {
                choose();
            }
        }

        /** Takes the cached boundary if its key is unchanged. Otherwise that one is out of date. */
        private boolean recall(Candidate candidate) {
            Entry old = cache.bounded(candidate.lease, location);
            if (old != null && old.lease.boundaryKey().equals(candidate.lease.boundaryKey())) {
                candidate.boundary = old.boundary;
                return true;
            }
            if (old != null) {
                old.freshUntil = 0;
            }
            return false;
        }

        private void fetched(Candidate candidate, Boundary boundary) {
            if (boundary.suits(location)) {
                candidate.boundary = boundary;
                learn(candidate);
                if (candidate == chosen && !pinned.contains(question)) {
                    cache.remove(stopgap);
                }
            } else {
                listener.happened(Event.BOUNDARY_UNUSABLE);
            }
            if (--awaited == 0) {
                choose();
            }
        }

        private void learn(Candidate candidate) {
            if (!candidate.mayBeCached()) {
                cache.forget(candidate.lease);
                return;
            }
            if (candidate.offer.boundaryUnusable()) {
                listener.happened(Event.BOUNDARY_UNUSABLE);
            }
            if (!candidate.boundary.suits(location)) {
                cache.remove(cache.bounded(candidate.lease, location));
            }
            Area area = candidate.boundary.area();
            if (area != null) {
                cache.put(Entry.forArea(candidate.lease, area));
            }
            if (!candidate.boundary.addresses().isEmpty()) {
                cache.put(Entry.forAddresses(candidate.lease, candidate.boundary.addresses()));
            }
        }

        private void choose() {
            if (chosen != null) {
                return;
            }
            Candidate best = candidates.stream()
                    .filter(candidate -> candidate.boundary.holdsCentreOf(location))
                    .findFirst()
                    .orElse(candidates.get(0));
            chosen = best;
            if (best.mayBeCached() && (isDefault || !best.boundary.suits(location) || pinned.contains(question))) {
                stopgap = Entry.forExactly(best.lease, location);
                cache.put(stopgap);
            } else {
                cache.remove(cache.index.exactly(question.service(), location));
            }
            done.accept(new Outcome(best.lease, isDefault ? "ECRF: defaultMappingReturned" : null, false));
        }
    }
}
