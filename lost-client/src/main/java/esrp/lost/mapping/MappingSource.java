package esrp.lost.mapping;

/** Where a mapping came from, best first. */
public enum MappingSource {
    CACHE,
    ECRF,
    /** A cached entry that has expired, or that holds only the centre of the location. */
    STALE_CACHE,
    BOUNDARIES,
    NONE
}
