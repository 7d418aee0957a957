package esrp.lost.area;

/** What an index needs to know of the things that it holds. */
public interface Served<T> {
    String service();

    boolean isFresh(long now);

    /** Whether it makes no difference which of the two a location is given. */
    boolean agreesWith(T other);
}
