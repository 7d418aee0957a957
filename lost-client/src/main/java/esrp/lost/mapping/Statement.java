package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.sip.SipUri;
import esrp.lost.protocol.Boundary;
import java.util.List;

/**
 * One mapping in a server's answer.
 *
 * @param boundary {@link Boundary#NONE} unless the answer shows that the mapping serves more than this location
 * @param offered the URIs of all the answer's mappings
 */
record Statement(Question question, Lease lease, Boundary boundary, List<SipUri> offered) {
    Location location() {
        return question.location();
    }

    /** Whether the entry, which holds the location's centre, gives an answer that the server did not. */
    boolean contradicts(CachedMapping entry) {
        return !offered.contains(entry.mapping.uri())
                && entry.lease.kind() != Lease.Kind.DEFAULT
                && (entry.claimsAllOf(location())
                        || entry.doubt != null && location().equals(entry.witness));
    }

    /** Whether its boundary is at least as wide as the entry's, and so cannot be an enclave in it. */
    boolean isAsWideAs(CachedMapping entry) {
        return boundary.suits(location()) && boundary.extent(location()) >= entry.boundary.extent();
    }
}
