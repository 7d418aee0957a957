package esrp.lost.protocol;

import java.util.List;
import java.util.Set;

/**
 * A server's reply.
 *
 * @param boundary that of a {@code getServiceBoundaryResponse}
 * @param notes the names of its errors or warnings
 * @param target where a redirect leads; else empty
 */
public record LostReply(Kind kind, List<Offer> offers, Boundary boundary, List<String> notes, String target) {
    static final LostReply UNREADABLE = new LostReply(Kind.UNREADABLE, List.of(), Boundary.NONE, List.of(), "");

    /** The errors of RFC 5222 §13.1 that are about the question, and show no fault of the server. */
    private static final Set<String> NO_MAPPING = Set.of("notFound", "serviceNotImplemented", "locationInvalid");

    public enum Kind {
        MAPPINGS,
        BOUNDARY,
        REDIRECT,
        ERRORS,
        /** Broken XML, or no reply to a query that this client sends. */
        UNREADABLE
    }

    /** Reads any bytes, and never throws. */
    public static LostReply read(byte[] document) {
        return new ReplyReader(document, true).read();
    }

    /** As {@link #read}, without the mappings' boundaries, which take most of the time. */
    public static LostReply skim(byte[] document) {
        return new ReplyReader(document, false).read();
    }

    /** Whether the server could not map the location and offers its default instead (§13.2). */
    public boolean isDefault() {
        return notes.contains("defaultMappingReturned");
    }

    public boolean saysNoMapping() {
        return kind == Kind.ERRORS && !notes.isEmpty() && NO_MAPPING.containsAll(notes);
    }
}
