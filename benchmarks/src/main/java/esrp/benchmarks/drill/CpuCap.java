package esrp.benchmarks.drill;

import esrp.benchmarks.rig.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A cgroup that holds one process to a part of a core. Closing it kills the process and removes the group. */
final class CpuCap implements AutoCloseable {
    private static final Path UNIFIED = Path.of("/sys/fs/cgroup");
    private static final Path VERSION_1 = UNIFIED.resolve("cpu");
    /** A tenth of the usual, so that the process is slow and not stopped. */
    private static final int PERIOD_MICROS = 10_000;

    private final Child process;
    private final boolean isVersion1 = Files.exists(VERSION_1.resolve("cpu.cfs_quota_us"));
    private final Path group;

    CpuCap(Child process) {
        this.process = process;
        group = (isVersion1 ? VERSION_1 : UNIFIED).resolve("esrp-drill-" + process.pid());
    }

    void limitTo(int percent) throws IOException {
        if (percent == 100 && !Files.exists(group)) return;
        Files.createDirectories(group);
        int quota = PERIOD_MICROS * percent / 100;
        if (isVersion1) {
            set("cpu.cfs_period_us", PERIOD_MICROS);
            set("cpu.cfs_quota_us", quota);
        } else {
            set("cpu.max", quota + " " + PERIOD_MICROS);
        }
        set("cgroup.procs", process.pid());
    }

    private void set(String file, Object value) throws IOException {
        Files.writeString(group.resolve(file), value.toString());
    }

    @Override
    public void close() throws IOException {
        process.kill();
        Files.deleteIfExists(group);
    }
}
