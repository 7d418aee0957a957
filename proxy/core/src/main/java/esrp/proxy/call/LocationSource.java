package esrp.proxy.call;

/** Where the routing location came from, best first. */
public enum LocationSource {
    BODY,
    REFERENCE,
    MSD,
    LIS,
    /** The place of the caller's routing number. */
    NUMBER,
    /** A location whose method is Derived or Default, or an MSD position that is not marked as trusted. */
    GUESS,
    DEFAULT,
    NONE
}
