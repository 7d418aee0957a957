package esrp.proxy.dataservice;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.state.SteppedClock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LocationTableTest {
    @Test
    void aFullTableKeepsItsLinksAndRefusesNewOnesUntilSomeRunOut() {
        SteppedClock clock = new SteppedClock();
        MeterRegistry registry = new SimpleMeterRegistry();
        LocationTable table = new LocationTable(clock, registry);
        byte[] large = new byte[(int) (LocationTable.MAX_BYTES * 0.4)];
        String first = table.add(large);
        String second = table.add(large);

        assertThat(table.add(large)).isNull();
        assertThat(registry.get("esrp.data.service.links.refused").counter().count())
                .isEqualTo(1);

        table.release(first);
        clock.advance(Duration.ofMinutes(31));
        table.sweep();
        assertThat(table.add(large)).isNotNull();
        assertThat(table.get(second)).isSameAs(large);
    }
}
