package esrp.proxy.history;

/** The ways in which a call can go elsewhere than its first choice. The index holds the ordinals. */
public enum Routed {
    /** It was offered to {@code default-route}. */
    DEFAULT,
    /** It went beyond its PSAP's first tier, on to a second queue, or to a queue that was full. */
    OVERFLOW,
    DIVERTED
}
