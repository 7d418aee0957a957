package esrp.lost.area;

/** What an index needs to know of the things that it holds. */
public interface Served<T> {
    String service();

    boolean isFresh(long now);

    /** Whether it makes no difference which of the two a location is given. */
    boolean agreesWith(T other);

    /** Whether this item, which holds a location too, keeps a fresh one from being relied on there. */
    default boolean disputes(T hit, long now) {
        return isFresh(now) && !agreesWith(hit);
    }
}
