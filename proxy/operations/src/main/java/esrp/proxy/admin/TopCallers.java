package esrp.proxy.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipUri;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallKind;
import esrp.proxy.call.CallerNumber;
import esrp.proxy.call.LocationSource;
import esrp.proxy.http.Response;
import esrp.proxy.journal.Subscriber;
import esrp.proxy.select.RepeatCallers;
import esrp.proxy.time.Clock;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who has called most in the last five minutes. It counts on the journal's thread, and reads numbers only when asked. */
public final class TopCallers implements Subscriber, ApiPart {
    static final int MINUTES = 5;

    /** In one minute. Past it, the callers with the fewest calls are forgotten. */
    static final int MAX_CALLERS = 4_096;

    private static final int SHOWN = 10;
    private static final int MOST_READ = 200;

    private record Pair(
            String caller, @Nullable SipUri psap, @Nullable SipUri queue) {}

    private record Row(String caller, long calls, long lastMillis, String queue) {
        Row plus(Row other) {
            Row later = other.lastMillis > lastMillis ? other : this;
            return new Row(later.caller, calls + other.calls, later.lastMillis, later.queue);
        }
    }

    private static final class Count {
        int calls;
        long lastMillis;
    }

    private final Clock clock;
    private final TreeMap<Long, Map<Pair, Count>> byMinute = new TreeMap<>();

    public TopCallers(Clock clock, MeterRegistry registry) {
        this.clock = clock;
        Gauge.builder(
                        "esrp.top.caller.calls",
                        () -> top(own(pair -> true)).mapToLong(Row::calls).max().orElse(0))
                .description("The calls of the last five minutes from the caller who made most of them.")
                .register(registry);
    }

    @Override
    public synchronized void onCall(Call call) {
        boolean isNew =
                call.method() == Method.INVITE && call.kind() != CallKind.CALLBACK && call.kind() != CallKind.TRANSFER;
        if (!isNew || call.isProvisional() || call.locationSource() == LocationSource.NUMBER) return;
        long minute = minute();
        Map<Pair, Count> counts = byMinute.get(minute);
        if (counts == null) {
            counts = new HashMap<>();
            byMinute.keySet().removeIf(other -> other < minute - MINUTES || other > minute);
            byMinute.put(minute, counts);
        }
        if (counts.size() >= MAX_CALLERS) {
            for (int few = 1; counts.size() > MAX_CALLERS / 2; few *= 2) forgetUpTo(few, counts);
        }
        SipUri queue = call.tries().isEmpty()
                ? null
                : call.tries().get(call.tries().size() - 1).queue();
        Count count = counts.computeIfAbsent(new Pair(call.callback(), call.mappedUri(), queue), pair -> new Count());
        count.calls++;
        count.lastMillis = Math.max(count.lastMillis, call.startMillis());
    }

    private static void forgetUpTo(int calls, Map<Pair, Count> counts) {
        counts.values().removeIf(count -> count.calls <= calls);
    }

    private long minute() {
        return clock.epochMillis() / 60_000;
    }

    @Override
    public void addTo(Api api) {
        api.get("/api/callers/top", Permission.READ, this::list);
    }

    private Response list(ApiRequest request) {
        List<Row> rows = own(pair -> request.covers(pair.psap) || request.covers(pair.queue));
        for (ApiRequest.NodeAnswer answer : request.askOtherNodes()) {
            for (JsonNode row : answer.json().path("callers")) {
                long last = Instant.parse(row.path("last").asText()).toEpochMilli();
                rows.add(new Row(
                        row.path("caller").asText(),
                        row.path("calls").asLong(),
                        last,
                        row.path("queue").asText()));
            }
        }
        ObjectNode json = ApiJson.object().put("minutes", MINUTES);
        ArrayNode callers = json.putArray("callers");
        top(rows)
                .limit(request.isFromAnotherNode() ? MOST_READ : SHOWN)
                .forEach(row -> callers.addObject()
                        .put("caller", row.caller)
                        .put("calls", row.calls)
                        .put("last", Instant.ofEpochMilli(row.lastMillis).toString())
                        .put("queue", row.queue));
        return ApiJson.ok(json);
    }

    private List<Row> own(Predicate<Pair> counts) {
        List<Map.Entry<Pair, Row>> all = new ArrayList<>();
        synchronized (this) {
            for (Map<Pair, Count> minute : byMinute.tailMap(minute() - MINUTES).values()) {
                minute.forEach((pair, count) -> all.add(Map.entry(
                        pair, new Row(pair.caller, count.calls, count.lastMillis, Objects.toString(pair.queue, "")))));
            }
        }
        Map<String, Row> byCaller = new HashMap<>();
        all.stream()
                .filter(entry -> counts.test(entry.getKey()))
                .forEach(entry -> byCaller.merge(entry.getKey().caller, entry.getValue(), Row::plus));
        return new ArrayList<>(byCaller.values());
    }

    /** With the spellings of one number taken together, and without what many callers share. */
    private static Stream<Row> top(List<Row> rows) {
        Comparator<Row> mostFirst = Comparator.comparingLong(Row::calls)
                .thenComparingLong(Row::lastMillis)
                .reversed();
        Map<String, Row> byNumber = new HashMap<>();
        rows.stream().sorted(mostFirst).limit(MOST_READ).forEach(row -> {
            CallerNumber number = CallerNumber.of(row.caller);
            boolean isShared = number == null
                    ? row.caller.toLowerCase(Locale.ROOT).matches(".*(anonymous|restricted|unavailable|unknown).*")
                    : RepeatCallers.isShared(number);
            if (!isShared) byNumber.merge(number == null ? row.caller : number.national(), row, Row::plus);
        });
        return byNumber.values().stream().sorted(mostFirst);
    }
}
