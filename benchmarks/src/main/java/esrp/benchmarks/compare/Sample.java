package esrp.benchmarks.compare;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;

/** The figures of one run, and the row of the table that they belong to. */
record Sample(String row, Map<Figure, Double> figures) {
    private static final double MEBIBYTE = 1 << 20;

    Sample(Object row) {
        this(row.toString(), new EnumMap<>(Figure.class));
    }

    Sample with(Figure figure, double value) {
        figures.put(figure, value);
        return this;
    }

    Sample withCpu(Figure figure, Duration cpu, long calls) {
        return with(figure, cpu.toNanos() / 1e3 / calls);
    }

    Sample withMemory(Figure figure, long bytes) {
        return with(figure, bytes / MEBIBYTE);
    }
}
