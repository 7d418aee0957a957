package esrp.proxy.esinet.discrepancy;

import static esrp.proxy.json.SharedJson.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.state.StateDir;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegisterTest {

    private static final String MEGABYTE = "x".repeat(1_000_000);

    private final StateDir state;
    private Register register;

    RegisterTest(@TempDir Path folder) throws IOException {
        state = StateDir.open(folder, new SimpleMeterRegistry());
        register = new Register(state.log("discrepancies", 1));
    }

    @AfterEach
    void close() {
        register.close();
        state.close();
    }

    private void restart() {
        register.close();
        register = new Register(state.log("discrepancies", 1));
        register.load();
    }

    private static Discrepancy report(boolean isOurs, int number, String text) {
        var json =
                JSON.createObjectNode().put("discrepancyReportId", "r" + number).put("request", text);
        return new Discrepancy(isOurs, json, new Repeats(0, 0, 1));
    }

    @Test
    void aReportThatAwaitsAnAnswerIsNeverPushedOutAndAResolvedOneIs() {
        for (int i = 0; i < 8; i++) {
            assertThat(register.add(report(false, i, MEGABYTE))).isTrue();
        }
        assertThat(register.add(report(false, 8, MEGABYTE))).isFalse();

        String fourth = report(false, 3, "").id;
        register.resolve(fourth, JSON.createObjectNode(), 0, List.of());
        assertThat(register.add(report(false, 8, MEGABYTE))).isTrue();
        restart();
        assertThat(register.find(fourth)).isNull();
        assertThat(register.totals().openReceived()).isEqualTo(8);
    }

    @Test
    void ourOwnOldestReportsMakeRoomAndTheirRepeatsOutliveARestart() {
        for (int i = 0; i < Register.MAX_REPORTS; i++) register.add(report(true, i, ""));
        Discrepancy newest = report(true, Register.MAX_REPORTS, "");
        register.add(newest);
        newest.repeats.add(5);
        register.tidy(5);
        restart();
        assertThat(register.list()).hasSize(Register.MAX_REPORTS);
        assertThat(register.find("r0")).isNull();
        assertThat(register.list().get(0).path("count").asInt()).isEqualTo(2);
    }

    @Test
    void onlyAReportThatAwaitsAnAnswerIsKeptPastItsAge() {
        register.add(report(true, 1, ""));
        register.add(report(false, 2, ""));
        register.tidy(Register.MAX_AGE.toMillis() + 1);
        restart();
        assertThat(register.list())
                .extracting(entry -> entry.path("direction").asText())
                .containsExactly("received");
    }
}
