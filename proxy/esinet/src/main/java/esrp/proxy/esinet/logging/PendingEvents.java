package esrp.proxy.esinet.logging;

import java.util.function.Consumer;

/** What is put in the ring. It owns all that it refers to, and the writer's thread does the work. */
@FunctionalInterface
interface PendingEvents {

    /** Runs a little before {@link #write}, and before that of the entries just ahead of this one. */
    default void announce(KnownCalls calls) {}

    void write(KnownCalls calls, Consumer<LogEvent> out);
}
