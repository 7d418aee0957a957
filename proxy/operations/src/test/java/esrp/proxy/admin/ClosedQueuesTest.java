package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.sip.SipUri;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.select.Farm;
import esrp.proxy.select.Queue;
import esrp.proxy.state.StateDir;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClosedQueuesTest {
    private static final SipUri FLOOR = SipUri.of("sip:floor-a@county.example");

    @Test
    void aClosureSavedByVersionOneHoldsWhileItsQueueLeavesAndReturns(@TempDir Path folder) throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("/esrp/proxy/state/v1/closed-queues")) {
            Files.copy(sample, folder.resolve(ClosedQueues.FILE));
        }
        Farm farm = new Farm(ConfigFile.parse("default-route: " + FLOOR, folder), new SimpleMeterRegistry());
        try (StateDir state = StateDir.open(folder, new SimpleMeterRegistry())) {
            ClosedQueues closed = new ClosedQueues(state, farm);
            closed.enforce();
            assertThat(farm.queue(FLOOR).state()).isEqualTo(Queue.State.CLOSED);

            farm.configure(ConfigFile.parse("default-route: sip:other@county.example", folder));
            closed.enforce();
            farm.configure(ConfigFile.parse("default-route: " + FLOOR, folder));
            assertThat(farm.queue(FLOOR).state()).isEqualTo(Queue.State.CLOSED);
        }
    }
}
