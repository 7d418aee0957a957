package esrp.lost.mapping;

import org.jspecify.annotations.Nullable;

/**
 * How a query ended.
 *
 * @param lease present when it is {@code MAPPED} or {@code DEFAULT}
 */
record Outcome(Kind kind, @Nullable Lease lease, @Nullable String problem) {
    static final String NO_ANSWER = "ECRF: no answer in time";
    static final Outcome TIMED_OUT = new Outcome(Kind.TIMED_OUT, null, NO_ANSWER);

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

    static Outcome of(Lease lease) {
        return lease.kind() == Lease.Kind.DEFAULT
                ? new Outcome(Kind.DEFAULT, lease, "ECRF: defaultMappingReturned")
                : new Outcome(Kind.MAPPED, lease, null);
    }

    static Outcome none(Kind kind, String problem) {
        return new Outcome(kind, null, "ECRF: " + problem);
    }

    boolean isAnswer() {
        return kind != Kind.FAILED && kind != Kind.TIMED_OUT;
    }

    /** The more telling of the two; of equals, this one. */
    Outcome or(Outcome other) {
        return other.kind.compareTo(kind) < 0 ? other : this;
    }
}
