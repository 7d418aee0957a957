package esrp.proxy.esinet.discrepancy;

import java.util.concurrent.atomic.AtomicLong;

/** How often one problem has happened, and when, in Unix milliseconds. Lanes add to it while its report is kept. */
final class Repeats {

    final long first;
    private final AtomicLong count;
    private volatile long last;

    Repeats(long first, long last, long count) {
        this.first = first;
        this.last = last;
        this.count = new AtomicLong(count);
    }

    void add(long now) {
        last = now;
        count.incrementAndGet();
    }

    long count() {
        return count.get();
    }

    long last() {
        return last;
    }
}
