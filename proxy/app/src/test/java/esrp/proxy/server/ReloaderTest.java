package esrp.proxy.server;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.config.Reload;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReloaderTest {
    private static final Config OLD = routingTo("old");
    private static final Config NEW = routingTo("new");

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final Deque<Error> faults = new ArrayDeque<>();
    private final Reloader reloader = new Reloader(Inputs.read(OLD), () -> NEW, this::apply, registry);
    private Config firstPart = OLD;
    private Config lastPart = OLD;

    private static Config routingTo(String user) {
        return ConfigFile.parse("default-route: sip:" + user + "@127.0.0.1", Path.of("."));
    }

    private void apply(Inputs inputs) {
        firstPart = inputs.config();
        if (!faults.isEmpty()) throw faults.remove();
        lastPart = inputs.config();
    }

    @Test
    void anErrorWhileReadingIsARefusal() {
        Reload outcome = reloader.reload(() -> {
            throw new StackOverflowError();
        });

        assertThat(outcome.problems()).singleElement().asString().contains("StackOverflowError");
        assertInForce(OLD, 1);
    }

    @Test
    void anErrorWhileApplyingPutsTheOldConfigurationBack() {
        faults.add(new NoClassDefFoundError("a part"));

        assertThat(reloader.reload().problems()).singleElement().asString().contains("a part");
        assertInForce(OLD, 1);
    }

    @Test
    void ifGoingBackFailsTooTheOperatorIsToldAndTheNextReloadMendsIt() {
        faults.addAll(List.of(new AssertionError(), new AssertionError()));

        assertThat(reloader.reload().problems()).singleElement().asString().contains("parts of both");
        assertThat(registry.get("esrp.reload.failing").gauge().value()).isOne();

        assertThat(reloader.reload().applied()).isTrue();
        assertInForce(NEW, 0);
    }

    private void assertInForce(Config config, int failing) {
        assertThat(List.of(reloader.running(), firstPart, lastPart))
                .extracting(Config::defaultRoute)
                .containsOnly(config.defaultRoute());
        assertThat(registry.get("esrp.reload.failing").gauge().value()).isEqualTo(failing);
    }
}
