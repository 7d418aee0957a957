package esrp.proxy.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.journal.RingJournal;
import esrp.proxy.select.Farm;
import esrp.proxy.state.ActiveCalls;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoneNodeTest {
    static final class LoneNode {
        public static void main(String[] args) throws IOException {
            MeterRegistry registry = new SimpleMeterRegistry();
            Config config = ConfigFile.parse("default-route: sip:a@127.0.0.1", Path.of(args[0]));
            StateDir state = StateDir.open(config.stateDir(), registry);
            ActiveCalls calls = new ActiveCalls(state, 1, Clock.SYSTEM, registry);
            RingJournal journal = RingJournal.start(config.records(), calls, registry);
            Cluster.Local local = new Cluster.Local(new Farm(config, registry), calls, call -> {});
            Cluster.start(config.cluster(), state, journal, local, Clock.SYSTEM, registry)
                    .close();
            System.out.println(
                    "failing " + registry.get("esrp.cluster.failing").gauge().value());
        }
    }

    @Test
    void withoutRedisConfiguredTheMetricsExistAndLettuceIsNeverLoaded(@TempDir Path folder) throws IOException {
        List<String> all = List.of(System.getProperty("java.class.path").split(File.pathSeparator));
        List<String> rest =
                all.stream().filter(entry -> !entry.contains("lettuce-core")).toList();
        assertThat(rest).hasSize(all.size() - 1);

        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = String.join(File.pathSeparator, rest);
        Process node = new ProcessBuilder(
                        java, "-XX:TieredStopAtLevel=1", "-cp", classPath, LoneNode.class.getName(), folder.toString())
                .redirectErrorStream(true)
                .start();
        assertThat(node.inputReader().lines()).contains("failing 0.0");
    }
}
