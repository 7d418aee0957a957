package esrp.lost.mapping;

/** Where a mapping came from. */
public enum MappingSource {
    CACHE,
    ECRF,
    /** A cached entry that has expired, is not trusted, or holds only part of the location. */
    STALE_CACHE,
    BOUNDARIES,
    NONE
}
