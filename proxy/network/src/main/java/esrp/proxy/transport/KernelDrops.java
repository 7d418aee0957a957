package esrp.proxy.transport;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.Channel;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The datagrams that Linux had no room for, read from its socket tables at each scrape. Without epoll it stays 0. */
final class KernelDrops {
    private static final List<Path> TABLES = List.of(Path.of("/proc/net/udp"), Path.of("/proc/net/udp6"));
    private static final int INODE_COLUMN = 9;
    private static final int DROPS_COLUMN = 12;

    /** The last count of each socket, by the name that {@code /proc/self/fd} gives it. */
    private final Map<String, Long> sockets = new ConcurrentHashMap<>();

    KernelDrops(MeterRegistry registry) {
        FunctionCounter.builder("esrp.transport.udp.dropped", this, KernelDrops::count)
                .description("Datagrams that the kernel dropped before they could be read")
                .register(registry);
    }

    void watch(List<BoundPort> ports) {
        ports.stream()
                .filter(port -> !port.transport().isStream())
                .flatMap(port -> port.channels().stream())
                .forEach(this::watch);
    }

    void watch(Channel socket) {
        if (!(socket instanceof UnixChannel channel)) return;
        try {
            sockets.put(
                    Files.readSymbolicLink(
                                    Path.of("/proc/self/fd/" + channel.fd().intValue()))
                            .toString(),
                    0L);
        } catch (IOException noProcFileSystem) {
            // Then nothing is counted.
        }
    }

    /** A socket that has closed takes its count with it, and a counter must not go down. */
    private synchronized double count() {
        if (!sockets.isEmpty()) TABLES.forEach(this::readCounts);
        return sockets.values().stream().mapToLong(Long::longValue).sum();
    }

    private void readCounts(Path table) {
        try (Stream<String> lines = Files.lines(table)) {
            lines.map(line -> line.strip().split(" +"))
                    .filter(row ->
                            row.length > DROPS_COLUMN && sockets.containsKey("socket:[" + row[INODE_COLUMN] + "]"))
                    .forEach(row ->
                            sockets.replace("socket:[" + row[INODE_COLUMN] + "]", Long.parseLong(row[DROPS_COLUMN])));
        } catch (IOException | UncheckedIOException noSuchFamily) {
            // Then nothing is counted.
        }
    }
}
