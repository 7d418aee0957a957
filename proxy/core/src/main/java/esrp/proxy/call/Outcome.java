package esrp.proxy.call;

/** How setting up a call ended. */
public enum Outcome {
    ANSWERED,
    /** A PSAP or a rule gave a refusal that is final: a 6xx, an acknowledged eCall, or a test call's refusal. */
    REFUSED,
    /** The caller cancelled. */
    ABANDONED,
    /** Every target was tried, or there were no hops left. */
    FAILED,
    /** Not a call that this proxy takes. */
    REJECTED,
    /** Turned away by overload control, a limit, or draining. */
    SHED
}
