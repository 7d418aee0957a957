package esrp.proxy.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Arrays;
import java.util.Locale;

/** One counter for each constant of an enum, labelled with the constant's name in lower case. */
public final class EnumCounter<E extends Enum<E>> {
    private final Counter[] counters;

    /** {@code name} is dotted, as in {@code esrp.calls}, which Prometheus sees as {@code esrp_calls_total}. */
    public EnumCounter(MeterRegistry registry, String name, String help, String label, Class<E> values) {
        counters = Arrays.stream(values.getEnumConstants())
                .map(value -> Counter.builder(name)
                        .description(help)
                        .tag(label, label(value))
                        .register(registry))
                .toArray(Counter[]::new);
    }

    public void increment(E value) {
        counters[value.ordinal()].increment();
    }

    /** How metrics, records and the API spell a constant. */
    public static String label(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT);
    }
}
