package esrp.proxy.log;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LogSetupTest {
    private final PrintStream realError = System.err;
    private final LoggerContext context = new LoggerContext();

    @BeforeEach
    void configure() {
        context.setMDCAdapter(new LogbackMDCAdapter());
        new LogSetup().configure(context);
    }

    @AfterEach
    void restore() {
        context.stop();
        System.setErr(realError);
    }

    @Test
    void textFromTheNetworkCannotForgeALine() {
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        System.setErr(new PrintStream(written));

        context.getLogger("esrp.Lane").error("Bad {}", "header\r\nINFO all is well");
        context.stop();

        assertThat(written.toString().lines())
                .anyMatch(line -> line.endsWith("ERROR Lane: Bad header  INFO all is well"));
    }

    @Test
    void whenNobodyReadsTheLogLinesAreDroppedAndCounted() {
        CompletableFuture<Void> reader = new CompletableFuture<>();
        System.setErr(new PrintStream(new OutputStream() {
            @Override
            public void write(int value) {
                reader.join();
            }
        }));
        MeterRegistry registry = new SimpleMeterRegistry();
        LogSetup.countDroppedLines(registry);

        for (int i = 0; i < 10_000; i++) context.getLogger("esrp.Lane").error("Line {}", i);
        reader.complete(null);

        assertThat(registry.get("esrp.log.lines.dropped").functionCounter().count())
                .isPositive();
    }
}
