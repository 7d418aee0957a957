package esrp.proxy.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SIPp scenario that a new user lists under {@code psaps}. */
class ShippedPsapIT {
    private static final Path SCENARIO = Path.of(System.getProperty("esrp.root"), "deploy/dist/sipp/psap.xml");

    @Test
    void itAnswersTheProxysProbe(@TempDir Path folder) throws Exception {
        String port = Integer.toString(Web.freePort());
        Process sipp = new ProcessBuilder(
                        "sipp",
                        "-sf",
                        SCENARIO.toString(),
                        "-i",
                        "127.0.0.1",
                        "-ci",
                        "127.0.0.1",
                        "-p",
                        port,
                        "-m",
                        "1",
                        "-nostdin")
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("sipp.log").toFile())
                .start();
        try (CountyProxy site = new CountyProxy(folder)) {
            site.restart(site.yaml().replace(site.main.uri(), "sip:sipp@127.0.0.1:" + port) + "probe-interval: 1s\n");
            // SIPp ends with 0 only when it has played one exchange to its end, and no call is placed here.
            assertThat(sipp.waitFor(30, TimeUnit.SECONDS)).isTrue();
            assertThat(sipp.exitValue()).isZero();
        } finally {
            sipp.destroyForcibly();
        }
    }
}
