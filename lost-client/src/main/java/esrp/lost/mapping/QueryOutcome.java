package esrp.lost.mapping;

import org.jspecify.annotations.Nullable;

/**
 * How a query ended.
 *
 * @param lease present when it is {@code MAPPED} or {@code DEFAULT}
 */
record QueryOutcome(
        Kind kind, @Nullable Lease lease, @Nullable String problem) {
    static final String NO_ANSWER = "ECRF: no answer in time";
    static final QueryOutcome TIMED_OUT = new QueryOutcome(Kind.TIMED_OUT, null, NO_ANSWER);

    /** Most telling first. */
    enum Kind {
        MAPPED,
        DEFAULT,
        NOT_FOUND,
        /** The server answered, and nothing follows from it about the place. */
        REFUSED,
        FAILED,
        TIMED_OUT
    }

    static QueryOutcome of(Lease lease) {
        return lease.kind() == Lease.Kind.DEFAULT
                ? new QueryOutcome(Kind.DEFAULT, lease, "ECRF: defaultMappingReturned")
                : new QueryOutcome(Kind.MAPPED, lease, null);
    }

    static QueryOutcome none(Kind kind, String problem) {
        return new QueryOutcome(kind, null, "ECRF: " + problem);
    }

    boolean isAnswer() {
        return kind != Kind.FAILED && kind != Kind.TIMED_OUT;
    }

    /** The more telling of the two; of equals, this one. */
    QueryOutcome or(QueryOutcome other) {
        return other.kind.compareTo(kind) < 0 ? other : this;
    }
}
