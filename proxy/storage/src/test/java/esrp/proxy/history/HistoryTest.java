package esrp.proxy.history;

import static esrp.proxy.json.SharedJson.JSON;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.codec.sip.SipUri;
import esrp.proxy.config.RecordsConfig;
import esrp.proxy.journal.RingJournal;
import esrp.proxy.state.ActiveCalls;
import esrp.proxy.state.StateDir;
import esrp.proxy.state.SteppedClock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
    private static final long NOW = SteppedClock.START_MILLIS;
    private static final long DAY = Duration.ofDays(1).toMillis();

    @TempDir
    Path folder;

    private final SteppedClock clock = new SteppedClock();
    private final MeterRegistry registry = new SimpleMeterRegistry();
    private RecordsConfig config;
    private StateDir state;
    private RingJournal journal;
    private History history;

    @BeforeEach
    void start() throws IOException {
        config = new RecordsConfig(folder.resolve("calls.jsonl"), 100 << 20, 10);
        state = StateDir.open(folder, registry);
        journal = RingJournal.start(config, new ActiveCalls(state, 10, clock, registry), registry);
        history = new History(() -> config, journal, clock, registry);
    }

    @AfterEach
    void stop() {
        history.close();
        journal.close();
        state.close();
    }

    @Test
    void pagesAndCountsAreTheSameWithNoIndexWithHalfAnIndexAndWithAllOfIt() throws IOException {
        Random random = new Random(911);
        List<ObjectNode> calls = new ArrayList<>();
        for (int i = 0; i < 1_500; i++) {
            // Some share a millisecond, and each is written when it ends.
            ObjectNode call = call("c" + i, NOW - DAY + i / 3 * 7_000, "tel:+1512555010" + random.nextInt(5));
            call.put("outcome", random.nextInt(4) == 0 ? "abandoned" : "answered");
            calls.add(call.put("mapped_uri", "sip:sos@" + random.nextInt(3) + ".example")
                    .put("total_us", random.nextInt(30_000_000)));
        }
        calls.sort(Comparator.comparingLong(call -> new CallRecord(call).endMillis()));
        write("calls.jsonl.1", calls.subList(0, 600));
        write("calls.jsonl", calls.subList(600, 900));
        check(calls.subList(0, 900));

        history.index();
        write("calls.jsonl", calls.subList(900, 1_500));
        check(calls);

        history.index();
        assertThat(registry.get("esrp.index.behind").gauge().value()).isZero();
        check(calls);
    }

    private void check(List<ObjectNode> kept) {
        Set<String> place = Set.of(SipUri.of("sip:sos@1.example").identity());
        long since = NOW - DAY + 700_000;
        long until = NOW - DAY + 2_800_000;
        assertPages("", CallFilter.ALL, kept, call -> true);
        assertPages(
                "(512) 555-0103",
                CallFilter.ALL,
                kept,
                call -> call.text("caller").endsWith("3"));
        assertPages(
                "",
                new CallFilter(since, until, List.of(place), CallFilter.unanswered(), Set.of()),
                kept,
                call -> call.millis() >= since
                        && call.millis() < until
                        && call.text("mapped_uri").contains("@1.")
                        && call.text("outcome").equals("abandoned"));
        JsonNode counts = report().toJson();
        assertThat(counts.path("calls").asInt()).isEqualTo(kept.size());
        assertThat(counts.path("answered_within_15s").asLong())
                .isEqualTo(kept.stream()
                        .filter(call -> call.path("outcome").asText().equals("answered"))
                        .filter(call -> call.path("total_us").asInt() <= 15_000_000)
                        .count());
    }

    private void assertPages(String text, CallFilter filter, List<ObjectNode> kept, Predicate<CallRecord> isWanted) {
        List<CallRecord> found =
                new ArrayList<>(history.search(text, filter, null, 230).value());
        for (int before = 0; before < found.size(); ) {
            before = found.size();
            found.addAll(
                    history.search(text, filter, found.get(before - 1), 230).value());
        }
        assertThat(found)
                .map(CallRecord::id)
                .isNotEmpty()
                .isEqualTo(kept.stream()
                        .map(CallRecord::new)
                        .filter(isWanted)
                        .sorted(CallRecord.NEWEST_FIRST)
                        .map(CallRecord::id)
                        .toList());
    }

    @Test
    void aNumberFindsItsCallerAndNoOtherWhileAPartOfAnIdentifierIsStillFound() throws IOException {
        write(
                "calls.jsonl",
                List.of(
                        call("global", NOW - 4, "tel:+15125550114"),
                        call("national", NOW - 3, "sip:5125550114@carrier.example"),
                        call("elsewhere", NOW - 2, "tel:+16125550114"),
                        call("hidden", NOW - 1, "sip:alice@x").put("sip_call_id", "ab15125550114cd@phone")));
        history.index();

        assertThat(ids("+1 512 555 0114")).containsExactly("national", "global");
        assertThat(ids("555-0114")).containsExactly("elsewhere", "national", "global");
        assertThat(ids("612555")).containsExactly("elsewhere");
        assertThat(ids("ALICE")).containsExactly("hidden");
        assertThat(ids("114cd@")).containsExactly("hidden");
        assertThat(ids("urn:emergency:uid:callid:global:esrp.example")).containsExactly("global");
    }

    @Test
    void anIndexThatIsDeletedOrDamagedCostsNoAnswerAndIsMadeAgain() throws IOException {
        Path index = folder.resolve("calls.sqlite");
        write("calls.jsonl", List.of(call("kept", NOW, "tel:+15125550114")));
        history.index();
        assertThat(Files.getPosixFilePermissions(index)).isEqualTo(PosixFilePermissions.fromString("rw-------"));

        Files.delete(index);
        history.index();
        assertThat(index).isNotEmptyFile();

        Files.writeString(index, "rubbish".repeat(5_000));
        assertThat(ids("5125550114")).containsExactly("kept");
        history.index();
        history.index();

        assertThat(registry.get("esrp.index.rebuilds").counter().count()).isOne();
        assertThat(Files.readString(index, ISO_8859_1)).startsWith("SQLite format 3");
        assertThat(ids("5125550114")).containsExactly("kept");
    }

    @Test
    void filesThatAreRotatedEditedOrDeletedAreFollowedAndLeaveNothingInTheIndex() throws Exception {
        ObjectNode first = call("first", NOW - 3, "tel:+15125550111");
        ObjectNode third = call("third", NOW - 1, "tel:+15125550113");
        write("calls.jsonl", List.of(first, call("second", NOW - 2, "tel:+15125550112"), third));
        history.index();

        Files.delete(folder.resolve("calls.jsonl"));
        write("calls.jsonl.1", List.of(first, third));
        write("calls.jsonl", List.of(call("fourth", NOW, "tel:+15125550114")));
        assertThat(ids("")).containsExactly("fourth", "third", "first");
        history.index();
        assertThat(ids("")).containsExactly("fourth", "third", "first");

        Files.delete(folder.resolve("calls.jsonl.1"));
        assertThat(ids("")).containsExactly("fourth");
        String timeOfFirst = new String(ByteBuffer.allocate(8).putLong(NOW - 3).array(), 2, 6, ISO_8859_1);
        assertThat(Files.readString(folder.resolve("calls.sqlite"), ISO_8859_1)).contains(timeOfFirst);
        history.index();
        history.index();
        assertThat(Files.readString(folder.resolve("calls.sqlite"), ISO_8859_1)).doesNotContain(timeOfFirst);
    }

    @Test
    void aProvisionalRecordCountsOnlyUntilTheRealOneComes() throws IOException {
        ObjectNode real = call("ringing", NOW, "tel:+15125550114");
        write("calls.jsonl", List.of(real.deepCopy().put("outcome", "failed").put("provisional", true)));
        history.index();
        assertThat(history.missed(0, List.of()).value()).hasSize(1);

        write("calls.jsonl", List.of(real));

        assertThat(history.missed(0, List.of()).value()).isEmpty();
        assertThat(report().toJson().path("calls").asInt()).isOne();
    }

    @Test
    void aRecordPastItsAgeIsNotShownEvenBeforeItIsDeleted() throws IOException {
        write("calls.jsonl", List.of(call("old", NOW - 3 * DAY, "tel:1"), call("young", NOW - DAY, "tel:2")));
        config = new RecordsConfig(config.file(), config.maxSize(), config.keep(), Duration.ofDays(2));

        assertThat(ids("")).containsExactly("young");
    }

    @Test
    void aDeviceIsNotRead() {
        config = new RecordsConfig(Path.of("/dev/null"), 1, 1);
        try (History blind = new History(() -> config, journal, clock, new SimpleMeterRegistry())) {
            assertThat(blind.search("", CallFilter.ALL, null, 1).coverage()).isEqualTo(Coverage.UNREADABLE);
        }
    }

    private CallCounts report() {
        return history.report(0, NOW + 1, psap -> "all", new long[] {0})
                .value()
                .byRow()
                .get("all");
    }

    private List<String> ids(String text) {
        return history.search(text, CallFilter.ALL, null, 50).value().stream()
                .map(CallRecord::id)
                .toList();
    }

    private static ObjectNode call(String id, long millis, String caller) {
        return JSON.createObjectNode()
                .put("id", id)
                .put("time", Instant.ofEpochMilli(millis).toString())
                .put("kind", "emergency")
                .put("outcome", "answered")
                .put("caller", caller)
                .put("call_identifier", "urn:emergency:uid:callid:" + id + ":esrp.example");
    }

    private void write(String name, List<ObjectNode> calls) throws IOException {
        List<String> lines = calls.stream().map(ObjectNode::toString).toList();
        Files.write(folder.resolve(name), lines, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
