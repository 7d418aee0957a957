package esrp.proxy.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OrdersTest {
    @TempDir
    Path folder;

    private final List<StateDir> states = new ArrayList<>();
    private long millis = 1_900_000_000_000L;

    private Orders node(long skewMillis) throws IOException {
        states.add(StateDir.open(folder.resolve("node" + states.size()), new SimpleMeterRegistry()));
        return new Orders(states.get(states.size() - 1), new Clock() {
            @Override
            public long nanos() {
                return 0;
            }

            @Override
            public long epochMillis() {
                return millis + skewMillis;
            }
        });
    }

    @AfterEach
    void close() {
        states.forEach(StateDir::close);
    }

    @Test
    void nodesWithWrongClocksAgreeWhateverTheOrderOfMergesAndNothingEndedComesBack() throws IOException {
        List<Orders> nodes = List.of(node(0), node(-3_600_000), node(60_000));
        Random random = new Random(16);
        List<String> oldCopies = new ArrayList<>(List.of(""));
        Set<String> standing = new HashSet<>();
        for (int step = 0; step < 600; step++, millis += random.nextInt(2)) {
            Orders node = nodes.get(random.nextInt(nodes.size()));
            node.merge(oldCopies.get(random.nextInt(oldCopies.size())));
            node.give("contested", "by step " + step);
            node.give("own/" + step, "text");
            standing.add("own/" + step);
            List<String> known = node.standing().keySet().stream()
                    .filter(key -> key.startsWith("own/"))
                    .toList();
            String ended = known.get(random.nextInt(known.size()));
            if (random.nextBoolean() && standing.remove(ended)) node.withdraw(ended);
            if (step % 10 == 0) oldCopies.add(node.copy().text());
        }
        for (Orders node : nodes) nodes.forEach(other -> node.merge(other.copy().text()));
        oldCopies.forEach(nodes.get(0)::merge);

        standing.add("contested");
        assertThat(nodes).extracting(Orders::standing).containsOnly(nodes.get(1).standing());
        assertThat(nodes.get(0).standing().keySet()).isEqualTo(standing);
    }

    @Test
    void neitherALapseNorAnOldReleasesOrderOutranksALaterOne() throws IOException {
        Orders here = node(0);
        Orders away = node(0);
        here.give("closure", "for an hour");
        away.merge(here.copy().text());
        here.give("closure", "for good");
        here.withdraw("opened");
        millis += 90_000_000;
        away.lapse("closure", away.standing().get("closure"));
        away.adopt("opened", "closed long ago");

        here.merge(away.copy().text() + "not an order\n");

        assertThat(here.standing()).containsOnlyKeys("closure");
        assertThat(here.standing().get("closure").text()).isEqualTo("for good");
    }
}
