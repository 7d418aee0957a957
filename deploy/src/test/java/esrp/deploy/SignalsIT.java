package esrp.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The checkout's own launcher, as a service manager drives it. */
class SignalsIT {
    private static final Path ESRP = Program.ROOT.resolve("esrp");

    @TempDir
    Path folder;

    @Test
    void sighupTakesGoodFilesAndKeepsTheOldOnesOtherwise() throws Exception {
        try (Deployment site = new Deployment(folder, Map.of(), ESRP)) {
            String good = Files.readString(site.config);
            Files.writeString(site.config, good + "ring-timeot: 5s\n");
            site.proxy.signal("HUP");
            site.proxy.awaitOutput("Not reloaded.*esrp.yaml:5: ring-timeot.*did you mean ring-timeout");
            site.completesACall();

            site.movePsap();
            Files.writeString(site.config, good + "lanes: 99\n");
            site.proxy.signal("HUP");
            site.proxy.awaitOutput("Reloaded.*restart.*lanes");
            site.completesACall();
        }
    }

    @Test
    void sigtermLetsARingingCallBeAnsweredAndThenExits() throws Exception {
        try (Deployment site = new Deployment(folder, Map.of(), ESRP)) {
            Program second = Program.start(folder, ESRP, "run", "--config", site.config);
            assertThat(second.endsWith(1).lines()).singleElement().asString().contains("state", "in use");

            site.completesACall(2000, () -> {
                site.proxy.signal("TERM");
                site.proxy.awaitOutput("Draining");
                return assertThat(site.status("/ready")).isEqualTo(503);
            });

            assertThat(site.proxy.endsWith(0)).contains("Stopped");
            assertThat(folder.resolve("state/calls.jsonl")).content().contains("sip:sos@127.0.0.1");
        }
    }
}
