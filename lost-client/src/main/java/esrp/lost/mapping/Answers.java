package esrp.lost.mapping;

import esrp.codec.sip.SipUri;
import esrp.lost.mapping.MappingChoice.Candidate;
import esrp.lost.protocol.Expiry;
import esrp.lost.protocol.LostReply;
import esrp.lost.protocol.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Picks out the usable mappings of a reply, and gives each its {@link Lease}. Runs on the scheduler. */
final class Answers {
    private static final Pattern DIAL_STRING = Pattern.compile("[0-9*#]{1,16}");

    final QueryContext context;
    final Learner learner;
    final MappingListener listener;
    final BoundaryFetcher fetcher;
    private Set<Question> pinned = Set.of();

    Answers(QueryContext context, Learner learner, MappingListener listener) {
        this.context = context;
        this.learner = learner;
        this.listener = listener;
        this.fetcher = new BoundaryFetcher(context);
    }

    /** The answers to these questions are cached even when the location is not wholly inside their boundary. */
    void pin(Set<Question> questions) {
        pinned = questions;
    }

    boolean isPinned(Question question) {
        return pinned.contains(question);
    }

    /** Null if no mapping of the reply has a SIP URI that leads away from here. */
    @Nullable
    MappingChoice read(Question question, LostReply reply, String server, long order) {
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
                        context.scheduler().epochMillis(),
                        Expiry.parse(offer.expires()),
                        reference == null ? "" : reference.key());
                candidates.add(new Candidate(offer, lease));
                reportNumber(lease, listener);
            }
        }
        return candidates.isEmpty() ? null : new MappingChoice(this, question, candidates);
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
            if (uri != null && !context.settings().get().loopsBack().test(uri)) {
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
}
