package esrp.proxy.dialog;

import org.jspecify.annotations.Nullable;

/** What the update limit remembers of one caller. */
final class Updates {
    static final long NEVER = Long.MIN_VALUE;

    long contactHash;
    long sdpHash;

    /** When the last update that the PSAP accepted arrived. */
    long acceptedNanos = NEVER;

    /** When the last update that the PSAP has yet to answer arrived. */
    long pendingNanos = NEVER;

    Updates(@Nullable Origin origin) {
        if (origin != null) {
            contactHash = origin.contactHash;
            sdpHash = origin.sdpHash;
        }
    }

    void onAnswer(long arrivedNanos, boolean accepted) {
        if (accepted) {
            acceptedNanos = Math.max(acceptedNanos, arrivedNanos);
        }
        if (pendingNanos == arrivedNanos) {
            pendingNanos = NEVER;
        }
    }
}
