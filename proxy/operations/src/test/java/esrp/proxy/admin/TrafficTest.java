package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.proxy.forward.CallMeters;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class TrafficTest {
    private final MeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private long seconds;

    @Test
    void theFiguresFollowTheLastMinuteAndThenForgetIt() {
        new CallMeters(registry);
        Traffic traffic = new Traffic(registry);
        pass(traffic, 300);
        for (int call = 0; call < 600; call++) {
            registry.get("esrp.calls").counter().increment();
            registry.get("esrp.routing.latency").timer().record(call < 588 ? 40 : 9_000_000, TimeUnit.MICROSECONDS);
        }
        registry.get("esrp.call.outcomes").tag("outcome", "shed").counter().increment(3);
        pass(traffic, 60);

        JsonNode minute = traffic.toJson().path("last_minute");
        assertThat(minute.path("calls_per_second").asDouble()).isEqualTo(10);
        assertThat(minute.path("p50_us").asInt()).isBetween(25, 50);
        assertThat(minute.path("p99_us").asInt()).isEqualTo(5_000_000);

        pass(traffic, 2);
        JsonNode later = traffic.toJson();
        assertThat(later.at("/last_minute/calls").asInt()).isZero();
        assertThat(later.path("last_minute").has("p50_us")).isFalse();
        assertThat(later.at("/last_five_minutes/lost").asInt()).isEqualTo(3);
        assertThat(later.path("history")).hasSize(150);
    }

    private void pass(Traffic traffic, int duration) {
        for (int passed = 0; passed < duration; passed += Traffic.SAMPLE_SECONDS) {
            seconds += Traffic.SAMPLE_SECONDS;
            traffic.sample(seconds * 1_000, seconds * 1_000_000_000);
        }
    }
}
