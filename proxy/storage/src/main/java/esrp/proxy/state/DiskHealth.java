package esrp.proxy.state;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a store's failed writes into metrics, one log line when they begin and one when they end. */
public final class DiskHealth {
    private static final Logger LOG = LoggerFactory.getLogger(DiskHealth.class);

    private final String store;
    private final Set<Path> failing = ConcurrentHashMap.newKeySet();
    private final Counter failures;

    public DiskHealth(MeterRegistry registry, String store) {
        this.store = store;
        failures = Counter.builder("esrp.disk.write.failures")
                .description("Writes that the disk refused")
                .tag("store", store)
                .register(registry);
        Gauge.builder("esrp.disk.failing", () -> failing.isEmpty() ? 0 : 1)
                .description("1 while a store cannot be written")
                .tag("store", store)
                .register(registry);
    }

    public synchronized void failed(Path file, IOException cause) {
        failures.increment();
        if (failing.isEmpty()) LOG.error("Cannot write {} to {} ({}); routing goes on", store, file, cause.toString());
        failing.add(file);
    }

    public synchronized void wrote(Path file) {
        if (failing.remove(file) && failing.isEmpty()) LOG.info("Writing {} works again", store);
    }
}
