package esrp.proxy.esinet.policy.facts;

/** Why rules did not run as they were written. The call goes on in each case. */
public enum Fault {
    /** A policy invoked one that was already running. */
    LOOP,
    /** A rule invoked a policy that is not loaded. */
    MISSING_POLICY,
    /** The call used up its share of actions, look-ups or pattern matching. */
    LIMIT,
    /** A bug, in a rule or in what listens to it. */
    ERROR
}
