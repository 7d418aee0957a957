package esrp.proxy.call;

/** Takes what outlives a lane's work on a call. Lanes call it, so it never waits and never wakes a thread. */
public interface Journal {
    /** Setting up the call has ended, one way or another. Called once for each call, but for a provisional one. */
    void record(Call call);

    /** The call has lasted about 700 ms, or its expiry has moved. A later report replaces one with the same key. */
    void active(ActiveCall call);

    /** A call that was reported as {@link #active}, or was restored, has ended. */
    void ended(long key);

    /** A BYE passed for a dialog that this node does not know. Another node may be counting it. */
    void endedElsewhere(long key);

    /** An answered call has ended, or its caller has sent a new location. */
    default void happened(CallEvent event) {}

    /** Saves a call that has no final response yet, in place of what was saved of it before. The key is its serial. */
    default void inSetUp(long key, byte[] saved) {}

    /** A call that was reported as {@link #inSetUp} needs no finishing any more. */
    default void setUpOver(long key) {}
}
