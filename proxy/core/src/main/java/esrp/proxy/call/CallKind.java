package esrp.proxy.call;

/** What an initial INVITE or MESSAGE turned out to be. */
public enum CallKind {
    EMERGENCY,
    TEST,
    /** Not marked as an emergency, and routed as one unless {@code other-calls} says otherwise. */
    UNRECOGNISED,
    CALLBACK,
    TRANSFER,
    /** A call to a number in {@code administrative-numbers}. */
    ADMINISTRATIVE
}
