package esrp.proxy.cluster;

/** Something that nodes share beside their counts. The cluster's thread calls it. */
interface Share {
    /** Whether it has something to write, so that an idle node exchanges at once. */
    default boolean hasNews() {
        return false;
    }

    /** Throws if Redis fails. */
    void exchange(Redis redis, OtherNodes others);

    /** Redis has failed, and may come back empty. */
    void onFailure();
}
