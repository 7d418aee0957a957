package esrp.benchmarks.compare;

import java.util.Locale;

/** Something that a run measures. The order is that of the table's columns. */
enum Figure {
    PEAK_RATE("peak calls/s", 0),
    HEAP_PER_CALL("heap bytes/call", 0),
    RESIDENT_PER_CALL("resident bytes/call", 0),
    IDLE("idle % of a core", 2),
    FIRST_CALL("first call ms", 2),
    START("start s", 2),
    CPU("CPU µs/call", 1),
    CPU_WHILE_HOLDING("CPU µs/call, holding", 1),
    PROXY_BUSY("proxy % of its core", 0),
    LOAD_BUSY("load % of its core", 0),
    COMPLETED("completed", 0),
    LOST("lost", 0),
    EVENTS("log events/call", 2),
    LOG_LAG("last event late by s", 2),
    P50("p50 ms", 3),
    P99("p99 ms", 3),
    P999("p99.9 ms", 3),
    RESIDENT("resident MiB", 0),
    PEAK_RESIDENT("peak MiB", 0);

    final String heading;
    private final int decimals;

    Figure(String heading, int decimals) {
        this.heading = heading;
        this.decimals = decimals;
    }

    /** Calls are added over the rounds, because a median would hide a round that lost some. */
    boolean isCount() {
        return this == COMPLETED || this == LOST;
    }

    String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    String format(double value) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%,." + decimals + "f", value) : "-";
    }
}
