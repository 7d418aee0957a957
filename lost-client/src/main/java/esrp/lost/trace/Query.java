package esrp.lost.trace;

import org.jspecify.annotations.Nullable;

/**
 * One LoST or HELD request. Its text and URL may hold a caller's place or identity.
 *
 * @param text empty for a GET
 * @param callId null for a query that no call asked for, such as a refresh
 */
public record Query(
        Protocol protocol,
        String url,
        String text,
        @Nullable String callId,
        @Nullable String incidentId) {

    public enum Protocol {
        LOST,
        HELD
    }
}
