package esrp.proxy.dns;

import java.util.ArrayList;
import java.util.List;

/**
 * What one or more DNS questions yielded.
 *
 * @param partial a question went unanswered, so there may be more
 */
record Answer<T>(List<T> values, long ttlSeconds, boolean partial) {
    static <T> Answer<T> of(List<T> values) {
        return new Answer<>(values, Long.MAX_VALUE, false);
    }

    static <T> Answer<T> unanswered() {
        return new Answer<>(List.of(), Long.MAX_VALUE, true);
    }

    boolean isEmpty() {
        return values.isEmpty();
    }

    /** Values that were derived from these, and last as long. */
    <U> Answer<U> with(List<U> derived) {
        return new Answer<>(derived, ttlSeconds, partial);
    }

    Answer<T> plus(Answer<T> other) {
        List<T> both = new ArrayList<>(values);
        both.addAll(other.values);
        return new Answer<>(List.copyOf(both), Math.min(ttlSeconds, other.ttlSeconds), partial || other.partial);
    }

    /** These values, which hold only as long as the answer that led to them. */
    Answer<T> via(Answer<?> earlier) {
        return plus(earlier.with(List.of()));
    }
}
