package esrp.proxy.transaction;

import esrp.proxy.time.Timers;

/** RFC 3261 Table 4, in nanoseconds. */
public final class SipTimes {
    static final long T1 = 500 * Timers.MILLISECOND;
    static final long T2 = 4 * Timers.SECOND;

    /** Timers B, F, H, J, L and M; D, I and K last as long here, which costs nothing. */
    public static final long TIMEOUT = 64 * T1;

    public static final long TIMER_C = 181 * Timers.SECOND;

    /** How long an address may say nothing before the next one is tried. */
    public static final long SILENCE = 2 * Timers.SECOND;

    private SipTimes() {}
}
