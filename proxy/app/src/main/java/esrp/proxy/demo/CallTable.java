package esrp.proxy.demo;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;

/** Prints one row for each call, and counts those that went wrong. */
final class CallTable {
    private static final String ROW = "%-28s %-18s %10s  %s";

    private final PrintWriter out;
    private int calls;
    private int failures;
    private boolean closed;

    CallTable(PrintWriter out) {
        this.out = out;
    }

    void heading() {
        line(String.format(ROW, "CALL", "ANSWERED BY", "ROUTED IN", "WHAT HAPPENED"));
    }

    synchronized void call(String title, String queue, Duration routing, String remark) {
        calls++;
        line(String.format(ROW, title, queue, String.format(Locale.ROOT, "%.1f ms", routing.toNanos() / 1e6), remark));
    }

    synchronized void failure(String title, String problem) {
        failures++;
        line(String.format(ROW, title, "FAILED", "", problem));
    }

    /** Sums up the rows so far, and returns whether all was well. */
    synchronized boolean verdict() {
        line("");
        line(failures == 0 ? "All " + calls + " calls went where they should." : "Failures: " + failures + ".");
        return failures == 0;
    }

    synchronized void line(String text) {
        if (closed) return;
        out.println(text);
        out.flush();
    }

    /** Prints no more, since calls that the demo's end cuts off have not failed. */
    synchronized void close() {
        closed = true;
    }
}
