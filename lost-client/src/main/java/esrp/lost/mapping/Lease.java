package esrp.lost.mapping;

import esrp.lost.protocol.Expiry;
import esrp.lost.protocol.LostReply;
import esrp.lost.protocol.Offer;

/**
 * What a server said, and when.
 *
 * @param service the one that was asked for
 * @param server the configured server that was asked; empty if that is not known
 * @param order rises with each query that is sent; 0 for what was heard before a restart
 * @param version the mapping's {@code lastUpdated}, or {@link Expiry#UNKNOWN}
 * @param boundaryKey empty unless the boundary came by reference
 */
record Lease(
        String service,
        Mapping mapping,
        Kind kind,
        String server,
        long order,
        long version,
        long received,
        long expires,
        String boundaryKey) {

    /** Stored by its position. */
    enum Kind {
        PLAIN,
        /** The mapping of another service, which stands in at this location (RFC 5222 §5.4). */
        SUBSTITUTE,
        /** It came with a warning of trouble, so it may be out of date (§13.2). */
        WARNED,
        /** The server could not map the location (§13.2). */
        DEFAULT
    }

    /** Versions of one mapping have one identity (RFC 5222 §5.1). */
    record MappingId(String service, String source, String id, Kind kind) {}

    MappingId identity() {
        String id = mapping.sourceId().isEmpty() ? mapping.uri().toString() : mapping.sourceId();
        return new MappingId(service, mapping.source(), id, kind);
    }

    /** Whether both have a version, and this one's is the later. */
    boolean isNewerThan(Lease other) {
        return other.version != Expiry.UNKNOWN && version > other.version;
    }

    boolean hasVersionOf(Lease other) {
        return version != Expiry.UNKNOWN && version == other.version;
    }

    boolean agreesWith(Lease other) {
        return mapping.uri().equals(other.mapping.uri());
    }

    /** Whether the reply is this very version of this mapping, and no less lasting, so that it teaches nothing. */
    boolean isConfirmedBy(LostReply reply) {
        if (reply.offers().size() != 1 || !reply.notes().isEmpty()) return false;
        Offer offer = reply.offers().get(0);
        return offer.uris().contains(mapping.uri().toString())
                && offer.sourceId().equals(mapping.sourceId())
                && (offer.service().isEmpty() || offer.service().equalsIgnoreCase(mapping.service()))
                && Expiry.date(offer.lastUpdated()) == version
                && Expiry.parse(offer.expires()) >= expires;
    }

    long freshUntil(long maxAgeMillis) {
        return Math.min(expires, received + maxAgeMillis);
    }

    /** Late enough to be rare, and early enough to try again. */
    long refreshAt(long maxAgeMillis) {
        return received + (freshUntil(maxAgeMillis) - received) / 5 * 4;
    }
}
