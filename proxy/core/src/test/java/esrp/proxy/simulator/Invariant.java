package esrp.proxy.simulator;

/** What must hold in every run. docs/simulator.md states each in full. */
enum Invariant {
    REACHES_A_PSAP,
    FINAL_RESPONSE,
    LOCATION_DEADLINE,
    UPDATE_LIMIT,
    QUEUE_COUNTS,
    NOTHING_LEFT,
    RIGHT_PSAP,
    ONE_RECORD,
    NO_EXCEPTION,
    ACK_AND_BYE_ARRIVE,
    OWN_CALL_ONLY,
    HEALTHY_QUEUE_IS_UP,
    DEAD_PATH_IS_LEFT,
    MEANING_IS_KEPT;

    /** The first breach in a run. */
    record Breach(Invariant invariant, long millis, String detail) {
        @Override
        public String toString() {
            return invariant + " at " + millis + " ms: " + detail;
        }
    }
}
