package esrp.proxy.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Arrays;

/** Histograms of time that all share one set of buckets, from 25 µs to 5 s. */
public final class Latency {
    private static final long[] BUCKET_MICROS = {
        25, 50, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000, 100_000, 250_000, 500_000, 1_000_000,
        2_000_000, 3_000_000, 3_100_000, 4_000_000, 5_000_000
    };

    private Latency() {}

    public static Timer histogram(MeterRegistry registry, String name, String help, String... tags) {
        return Timer.builder(name)
                .description(help)
                .tags(tags)
                .serviceLevelObjectives(Arrays.stream(BUCKET_MICROS)
                        .mapToObj(micros -> Duration.ofNanos(micros * 1_000))
                        .toArray(Duration[]::new))
                .register(registry);
    }
}
