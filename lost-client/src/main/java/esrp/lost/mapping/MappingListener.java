package esrp.lost.mapping;

import esrp.codec.sip.SipUri;
import org.jspecify.annotations.Nullable;

/** Hears what a {@link LostClient} does, for metrics. It is called on several threads, none of which may wait. */
public interface MappingListener {

    /** How one server dealt with one query, redirects included. */
    enum EcrfResult {
        MAPPED,
        /** The server answered that it has no mapping. */
        NO_MAPPING,
        /** A LoST error that another server might not give, an HTTP error, or a reply that cannot be read. */
        ERROR,
        UNREACHABLE,
        /** Silent until the time-out, or until a server that was asked later had answered. */
        TIMEOUT
    }

    enum Event {
        STORED,
        /** An entry made room for another. */
        EVICTED,
        /** A query was sent for an entry in use that is about to expire. */
        REFRESHED,
        /** A request joined a query in flight. */
        QUERY_SHARED,
        /** Too many requests were waiting, so this one was answered without a server. */
        QUERY_REFUSED,
        /** A boundary could not be fetched or read, or left out the location, so its mapping serves that one only. */
        BOUNDARY_UNUSABLE,
        STORE_FAILED,
        STORE_SET_ASIDE
    }

    /** @param server the URL as configured */
    default void queried(String server, EcrfResult result, long nanos) {}

    default void happened(Event event) {}

    /** A cache hit is being checked against a server. */
    default void checked() {}

    /**
     * A server has answered otherwise where a cached mapping was relied on.
     *
     * @param instead null if the server has no mapping there
     */
    default void contradicted(Mapping cached, @Nullable SipUri instead) {}

    /** A mapping from a server or from disk names a dial string for its service. Repeats are not filtered. */
    default void serviceNumber(String service, String number) {}
}
