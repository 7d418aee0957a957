package esrp.proxy.esinet.logging;

/** What became of a log event. From the spool on, it is counted once for each logging service. */
enum EventOutcome {
    RATE_LIMITED,
    RING_FULL,
    /** A bug kept it from being written. */
    ERROR,
    SPOOL_FULL,
    DELIVERED,
    /** The service has it, but could not verify its signature. */
    BAD_SIGNATURE,
    REFUSED
}
