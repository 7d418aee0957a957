package esrp.proxy.gis;

import static esrp.proxy.gis.Drawing.route;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import esrp.lost.mapping.LocalBoundaries;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveMapTest {
    private static final String ADDRESS = "A3=Town, HNO=1, RD=Main";

    @TempDir
    Path folder;

    private LiveMap live;
    private MeterRegistry registry;

    @AfterEach
    void stop() {
        live.close();
    }

    @Test
    void aRestartOpensTheCompiledMapThoughItWasUsed() throws IOException {
        draw(-97.5);
        assertThat(route(start(), ADDRESS)).startsWith("west");
        Object compiled = identity(compiled("addresses"));

        assertThat(route(start(), ADDRESS)).startsWith("west");
        assertThat(identity(compiled("addresses"))).isEqualTo(compiled);
    }

    @Test
    void theOldMapRoutesUntilTheNewOneIsCommittedAndIsThenDeleted() throws IOException {
        draw(-97.5);
        LocalBoundaries old = start();
        assertThat(live.load(files())).isSameAs(old);

        draw(-96.5);
        LocalBoundaries next = live.load(files());
        assertThat(route(live.current(), ADDRESS)).startsWith("west");
        live.commit(next);

        assertThat(route(live.current(), ADDRESS)).startsWith("east");
        assertThat(route(old, ADDRESS)).as("a look-up that had begun").startsWith("west");
        assertThat(live.load(files())).isSameAs(next);
        assertThat(folder.resolve("state/map").toFile().list()).hasSize(1);
    }

    @Test
    void aBadFileLeavesTheOldMapAtAReloadAndAtARestart() throws IOException {
        draw(-97.5);
        start();
        Files.writeString(files().get(0), "{\"features\": [");

        assertThatIOException()
                .isThrownBy(() -> live.load(files()))
                .withMessageContaining("map.json:1: not valid JSON");
        assertThat(route(live.current(), ADDRESS)).startsWith("west");
        assertThat(route(start(), ADDRESS)).startsWith("west");
        assertThat(registry.get("esrp.map.failing").gauge().value()).isOne();

        draw(-96.5);
        live.commit(live.load(files()));
        assertThat(registry.get("esrp.map.failing").gauge().value()).isZero();
    }

    @Test
    void aBadFileStopsAStartThatHasNoOldMap() throws IOException {
        Files.writeString(files().get(0), "{}");

        assertThatIOException().isThrownBy(this::start).withMessageContaining("map.json: has no features");
    }

    @ParameterizedTest
    @CsvSource({
        "areas, cut",
        "areas, flipped",
        "areas, gone",
        "addresses, cut",
        "addresses, flipped",
        "addresses, zeroed",
        "addresses, gone"
    })
    void aDamagedMapIsCompiledAgain(String name, String damage) throws IOException {
        draw(-97.5);
        start();
        Path file = compiled(name);
        live.close();
        byte[] bytes = Files.readAllBytes(file);
        bytes[bytes.length / 2] ^= 1;
        switch (damage) {
            case "cut" -> Files.write(file, Arrays.copyOf(bytes, bytes.length / 2));
            case "flipped" -> Files.write(file, bytes);
            case "zeroed" -> Files.write(file, new byte[bytes.length]);
            default -> Files.delete(file);
        }
        Files.createDirectories(folder.resolve("state/map/esrp-work-1/left-by-a-crash"));

        assertThat(route(start(), ADDRESS)).startsWith("west");
        live.load(files());
        assertThat(folder.resolve("state/map").toFile().list()).hasSize(1);
    }

    @Test
    void aStateFolderThatCannotBeWrittenCostsNoAddress() throws IOException {
        draw(-97.5);
        Files.writeString(Files.createDirectory(folder.resolve("state")).resolve("map"), "in the way");

        assertThat(route(start(), ADDRESS)).startsWith("west");
    }

    private LocalBoundaries start() throws IOException {
        if (live != null) live.close();
        live = new LiveMap(folder.resolve("state"));
        registry = new SimpleMeterRegistry();
        live.load(files());
        live.attach(registry, () -> {});
        live.ready().join();
        return live.current();
    }

    private void draw(double lon) throws IOException {
        Drawing.westAndEast().point(lon, "A3=Town, Add_Number=1, St_Name=Main").write(files().get(0));
    }

    private List<Path> files() {
        return List.of(folder.resolve("map.json"));
    }

    private Path compiled(String name) throws IOException {
        try (Stream<Path> maps = Files.list(folder.resolve("state/map"))) {
            return maps.findFirst().orElseThrow().resolve(name);
        }
    }

    private static Object identity(Path file) throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }
}
