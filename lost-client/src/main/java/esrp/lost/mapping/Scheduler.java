package esrp.lost.mapping;

import io.netty.util.concurrent.EventExecutorGroup;

/** The client's only source of time. Tasks run one at a time, and may be handed in from any thread. */
public interface Scheduler {
    /** The wall clock, in milliseconds since 1970. It decides only when mappings expire, and may jump. */
    long epochMillis();

    /** A clock that never jumps. */
    long nanoTime();

    /** Runs the task later, never within this call. */
    Timer schedule(long delayNanos, Runnable task);

    default void execute(Runnable task) {
        schedule(0, task);
    }

    /** The system's clocks, and one event loop of the group. */
    static Scheduler on(EventExecutorGroup group) {
        return new LoopScheduler(group.next());
    }

    @FunctionalInterface
    interface Timer {
        void cancel();
    }
}
