package esrp.proxy.state;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import esrp.codec.sip.SipUri;
import esrp.proxy.call.ActiveCall;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** The samples are files as version 1 wrote them. They must never be made again. */
class SavedSamplesTest {
    private static final Logger SET_ASIDE_LOG = (Logger) LoggerFactory.getLogger(StoredFile.class);
    private static final ActiveCall FIRST = new ActiveCall(1, "a@x", SipUri.of("sip:a@p.example"), 4_000_000_000_000L);
    private static final ActiveCall ENDED = new ActiveCall(2, "b@x", SipUri.of("sip:a@p.example"), 4_000_000_000_000L);
    private static final ActiveCall LAST = new ActiveCall(-3, "c@x", SipUri.of("sip:b@p.example"), 4_000_000_000_001L);

    @TempDir
    Path folder;

    private StateDir state;

    @BeforeEach
    void open() throws IOException {
        SET_ASIDE_LOG.setLevel(Level.OFF);
        state = StateDir.open(folder, new SimpleMeterRegistry());
    }

    @AfterEach
    void close() {
        state.close();
        SET_ASIDE_LOG.setLevel(null);
    }

    @Test
    void versionOneOfEachFileOpens() throws IOException {
        for (String name : List.of("signing-key", "admin-token", "node-name", "active-calls")) {
            Files.write(folder.resolve(name), sample(name));
        }
        assertThat(HexFormat.of().formatHex(Secrets.signingKey(state, null)))
                .isEqualTo("8414cd6b08e92be7f34132d9f8fabaa0cf0f072bab807b434e7ff02efc918a1e");
        assertThat(Secrets.adminToken(state, null)).isEqualTo("ad".repeat(32));
        assertThat(state.randomText("node-name", 8)).isEqualTo("0123456789abcdef");
        assertThat(load()).containsExactlyInAnyOrder(FIRST, LAST);
    }

    @ParameterizedTest
    @ValueSource(strings = {"signing-key", "admin-token", "node-name"})
    void aSmallFileCutOrCorruptedAnywhereIsSetAsideAndNeverBelieved(String name) throws IOException {
        byte[] whole = sample(name);
        for (int at = 0; at < whole.length; at++) {
            for (byte[] bad : List.of(Arrays.copyOf(whole, at), flipped(whole, at))) {
                Files.write(folder.resolve(name), bad);
                assertThat(state.smallFile(name, 1).read()).isNull();
                assertSetAside(name, bad);
            }
        }
    }

    @Test
    void activeCallsCutAnywhereAreAsTheyWereAtSomeEarlierMoment() throws IOException {
        byte[] whole = sample("active-calls");
        List<List<ActiveCall>> moments = new ArrayList<>();
        for (int length = 0; length <= whole.length; length++) {
            Files.write(folder.resolve("active-calls"), Arrays.copyOf(whole, length));
            List<ActiveCall> calls = List.of(FIRST, ENDED, LAST).stream()
                    .filter(load()::contains)
                    .toList();
            if (moments.isEmpty() || !moments.get(moments.size() - 1).equals(calls)) moments.add(calls);
        }
        assertThat(moments)
                .containsExactly(
                        List.of(), List.of(FIRST), List.of(FIRST, ENDED), List.of(FIRST), List.of(FIRST, LAST));
    }

    @Test
    void activeCallsCorruptedAnywhereAreSetAsideAndNoCallIsInvented() throws IOException {
        byte[] whole = sample("active-calls");
        for (int at = 0; at < whole.length; at++) {
            Files.write(folder.resolve("active-calls"), flipped(whole, at));
            Collection<ActiveCall> salvaged = load();
            assertThat(salvaged).isSubsetOf(FIRST, ENDED, LAST);
            if (at > whole.length / 2) assertThat(salvaged).contains(FIRST);
            assertSetAside("active-calls", flipped(whole, at));
            assertThat(load()).containsExactlyInAnyOrderElementsOf(salvaged);
        }
    }

    /** A corrupted version number can look like a newer release's. */
    private void assertSetAside(String name, byte[] content) throws IOException {
        Path damaged = folder.resolve(name + ".damaged");
        Path kept = Files.exists(damaged) ? damaged : folder.resolve(name + ".newer");
        assertThat(kept).hasBinaryContent(content);
        Files.delete(kept);
    }

    private Collection<ActiveCall> load() {
        return new ActiveCalls(state, 10, new SteppedClock(), new SimpleMeterRegistry()).all();
    }

    private static byte[] flipped(byte[] bytes, int at) {
        byte[] copy = bytes.clone();
        copy[at] ^= (byte) (1 << at % 8);
        return copy;
    }

    private static byte[] sample(String name) throws IOException {
        try (InputStream in = SavedSamplesTest.class.getResourceAsStream("v1/" + name)) {
            return in.readAllBytes();
        }
    }
}
