package esrp.proxy.admin;

import com.sun.management.ThreadMXBean;
import esrp.proxy.http.Response;
import esrp.proxy.time.Timers;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Spaces out searches while the proxy is busy with calls. A search gives way to a lane at once, but the garbage that it
 * makes stops every lane for a collection. So each one's garbage puts off the next.
 */
final class Pacer {
    /** About one collection in three seconds. */
    private static final double BYTES_PER_NANO = 0.01;

    private static final long LONGEST_WAIT = Timers.SECOND;

    /** A page that makes a few requests at once is not held up. */
    private static final long CREDIT = Timers.SECOND;

    private final BooleanSupplier isBusy;
    private final AtomicLong due = new AtomicLong(System.nanoTime() - CREDIT);

    Pacer(BooleanSupplier isBusy) {
        this.isBusy = isBusy;
    }

    Function<ApiRequest, Response> paced(Function<ApiRequest, Response> handler) {
        return request -> {
            if (!isBusy.getAsBoolean() || !(ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads)) {
                return handler.apply(request);
            }
            LockSupport.parkNanos(due.get() - System.nanoTime());
            long before = threads.getCurrentThreadAllocatedBytes();
            try {
                return handler.apply(request);
            } finally {
                charge((long) ((threads.getCurrentThreadAllocatedBytes() - before) / BYTES_PER_NANO));
            }
        };
    }

    private void charge(long nanos) {
        long now = System.nanoTime();
        due.updateAndGet(earlier -> now + Math.min(Math.max(earlier - now, -CREDIT) + nanos, LONGEST_WAIT));
    }
}
