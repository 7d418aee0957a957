package esrp.lost.mapping;

import esrp.lost.protocol.ServerLocator;
import esrp.lost.trace.Tracer;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * What all of one client's queries work with.
 *
 * @param worker reads large replies
 * @param settings as they are now, since a reload changes them
 */
record QueryContext(
        Tracer tracer, Scheduler scheduler, Executor worker, ServerLocator locator, Supplier<LostSettings> settings) {}
