package esrp.proxy.server;

import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigChange;
import esrp.proxy.config.ConfigException;
import esrp.proxy.config.Reload;
import esrp.proxy.metrics.EnumCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Replaces the running configuration whole, or not at all. */
final class Reloader implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);

    enum Result {
        APPLIED,
        REFUSED
    }

    private final Supplier<Config> source;
    private final Consumer<Inputs> apply;
    private final EnumCounter<Result> results;

    private volatile Config running;
    private volatile boolean lastRefused;
    private boolean closed;

    Reloader(Config running, Supplier<Config> source, Consumer<Inputs> apply, MeterRegistry registry) {
        this.running = running;
        this.source = source;
        this.apply = apply;
        results = new EnumCounter<>(registry, "esrp.reloads", "Reloads of the configuration.", "result", Result.class);
        Gauge.builder("esrp.reload.failing", () -> lastRefused ? 1 : 0)
                .description("1 if the last reload was refused, so that a restart would fail too.")
                .register(registry);
    }

    Config running() {
        return running;
    }

    Reload reload() {
        return reload(source);
    }

    synchronized Reload reload(Supplier<Config> wanted) {
        if (closed) return refuse(List.of("the proxy is stopping"));
        ConfigChange change;
        Inputs inputs;
        try {
            change = ConfigChange.between(running, wanted.get());
            inputs = Inputs.read(change.config()).requireEveryPolicy();
        } catch (ConfigException e) {
            return refuse(e.problems());
        } catch (RuntimeException e) {
            return refuse(List.of(e.toString()));
        }
        apply.accept(inputs);
        running = change.config();
        lastRefused = false;
        results.increment(Result.APPLIED);
        if (change.needRestart().isEmpty()) LOG.info("Reloaded");
        else LOG.warn("Reloaded, but these keys need a restart: {}", String.join(", ", change.needRestart()));
        return new Reload(List.of(), change.needRestart());
    }

    /** Waits for a reload that is under way, so that it never meets a closed part. */
    @Override
    public synchronized void close() {
        closed = true;
    }

    private Reload refuse(List<String> problems) {
        lastRefused = true;
        results.increment(Result.REFUSED);
        problems.forEach(problem -> LOG.error("Not reloaded, so the old configuration stays: {}", problem));
        return new Reload(problems, List.of());
    }
}
