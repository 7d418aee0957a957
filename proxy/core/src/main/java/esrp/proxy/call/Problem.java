package esrp.proxy.call;

/** Something that made routing less exact. Each is counted, and named in the call's record. */
public enum Problem {
    DAMAGED_MULTIPART,
    DAMAGED_LOCATION,
    DAMAGED_MSD,
    DAMAGED_ADDITIONAL_DATA,
    MISSING_LOCATION_PART,
    TOO_MANY_REFERENCES,
    REFERENCE_FAILED,
    LIS_FAILED,
    LOCATION_DEADLINE,
    MAPPING_FAILED,
    ADDITIONAL_DATA_FAILED,
    POLICY_FAILED,
    INTERNAL_ERROR,
    MALFORMED_REQUEST,
    /** The proxy stopped while the call was being set up. */
    RESTARTED,
    /** The proxy was told to stop, and the call was still unanswered at {@code drain-timeout}. */
    STOPPED
}
