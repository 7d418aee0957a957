package esrp.proxy.transport;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The datagrams that Linux had no room for, read from its socket tables at each scrape. Without epoll it stays 0. */
final class KernelDrops {
    private static final List<Path> TABLES = List.of(Path.of("/proc/net/udp"), Path.of("/proc/net/udp6"));
    private static final int INODE_COLUMN = 9;
    private static final int DROPS_COLUMN = 12;

    /** As {@code /proc/self/fd} names them. */
    private final Set<String> sockets = ConcurrentHashMap.newKeySet();

    KernelDrops(MeterRegistry registry) {
        FunctionCounter.builder("esrp.transport.udp.dropped", this, KernelDrops::count)
                .description("Datagrams that the kernel dropped before they could be read")
                .register(registry);
    }

    void watch(List<Port> ports) {
        ports.stream()
                .filter(port -> !port.transport().isStream())
                .flatMap(port -> port.channels().stream())
                .filter(UnixChannel.class::isInstance)
                .forEach(channel -> add((UnixChannel) channel));
    }

    private void add(UnixChannel channel) {
        try {
            sockets.add(Files.readSymbolicLink(
                            Path.of("/proc/self/fd/" + channel.fd().intValue()))
                    .toString());
        } catch (IOException noProcFileSystem) {
            // Then nothing is counted.
        }
    }

    private double count() {
        return sockets.isEmpty() ? 0 : TABLES.stream().mapToLong(this::countIn).sum();
    }

    private long countIn(Path table) {
        try (Stream<String> lines = Files.lines(table)) {
            return lines.map(line -> line.strip().split(" +"))
                    .filter(row -> row.length > DROPS_COLUMN && sockets.contains("socket:[" + row[INODE_COLUMN] + "]"))
                    .mapToLong(row -> Long.parseLong(row[DROPS_COLUMN]))
                    .sum();
        } catch (IOException | UncheckedIOException noSuchFamily) {
            return 0;
        }
    }
}
