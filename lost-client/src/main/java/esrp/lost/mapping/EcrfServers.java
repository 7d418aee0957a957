package esrp.lost.mapping;

import esrp.lost.mapping.MappingListener.EcrfResult;
import esrp.lost.mapping.MappingListener.Event;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The LoST servers taken as one: their order, and the queries in flight. Runs on the scheduler. */
final class EcrfServers {
    private static final Logger LOG = LoggerFactory.getLogger(EcrfServers.class);

    /** Past this, a question is answered without a server. */
    static final int MAX_QUERIES = 8192;

    final QueryContext context;
    final Learner learner;
    final Answers answers;
    private final MappingCache cache;
    private final MappingListener listener;
    private final Map<Question, EcrfQuery> inFlight = new HashMap<>();
    final QueryWindow window = new QueryWindow(inFlight::size);
    private final Map<String, Map<String, String>> knownNames = new HashMap<>();

    /** Servers whose last query failed, the latest failure last. */
    private final List<String> failed = new CopyOnWriteArrayList<>();

    EcrfServers(QueryContext context, MappingCache cache, MappingListener listener) {
        this.context = context;
        this.cache = cache;
        this.listener = listener;
        this.learner = new Learner(
                cache,
                context,
                listener,
                question -> context.scheduler().execute(() -> refresh(question, outcome -> {})));
        this.answers = new Answers(context, learner, listener);
    }

    boolean isInFlight(Question question) {
        return inFlight.containsKey(question);
    }

    /** For a caller who is waiting: servers that have failed come last. Returns the query, unless none can be sent. */
    @Nullable
    EcrfQuery ask(
            Question question, @Nullable String callId, @Nullable String incidentId, Consumer<QueryOutcome> done) {
        List<String> servers = context.settings().get().servers();
        if (!failed.isEmpty()) {
            failed.retainAll(servers);
            servers = new ArrayList<>(servers);
            servers.removeAll(failed);
            servers.addAll(failed);
        }
        return ask(question, callId, incidentId, servers, done);
    }

    /** With nobody waiting, the configured order is kept, which is how a preferred server is found to be back. */
    void refresh(Question question, Consumer<QueryOutcome> done) {
        ask(question, null, null, context.settings().get().servers(), done);
    }

    /** Asks whether a mapping that was hit is still the answer, unless that is being asked or calls wait for room. */
    void check(Question question, Lease cached) {
        List<String> servers = context.settings().get().servers();
        if (window.hasRoom() && !servers.isEmpty() && !isInFlight(question)) {
            listener.checked();
            EcrfQuery query = new EcrfQuery(this, question, null, null, servers);
            query.expect(cached);
            inFlight.put(question, query);
            query.start();
        }
    }

    List<String> failedServers() {
        return failed.stream()
                .filter(context.settings().get().servers()::contains)
                .toList();
    }

    long nextOrder() {
        return cache.nextOrder();
    }

    Map<String, String> namesKnownTo(String server) {
        return knownNames.computeIfAbsent(server, unused -> new HashMap<>());
    }

    void heard(String server, EcrfResult result, long nanos) {
        boolean hadFailed = failed.remove(server);
        if (result != EcrfResult.MAPPED && result != EcrfResult.NO_MAPPING) {
            failed.add(server);
            if (!hadFailed && result != EcrfResult.ERROR) LOG.warn("The LoST server {} failed: {}", server, result);
        }
        listener.queried(server, result, nanos);
    }

    /** Those who waited for the query go on before those who wait for the window. */
    void ended(EcrfQuery query, Runnable tellWaiting) {
        inFlight.remove(query.question);
        tellWaiting.run();
        window.onQueryEnded(query.outcome == QueryOutcome.TIMED_OUT);
    }

    private @Nullable EcrfQuery ask(
            Question question,
            @Nullable String callId,
            @Nullable String incidentId,
            List<String> servers,
            Consumer<QueryOutcome> done) {
        EcrfQuery query = inFlight.get(question);
        if (query != null) {
            query.tell(done);
            listener.happened(Event.QUERY_SHARED);
        } else if (servers.isEmpty()) {
            refuse("none is configured", done);
        } else if (inFlight.size() >= MAX_QUERIES) {
            listener.happened(Event.QUERY_REFUSED);
            refuse("too many queries in flight", done);
        } else {
            query = new EcrfQuery(this, question, callId, incidentId, servers);
            query.tell(done);
            inFlight.put(question, query);
            query.start();
        }
        return query;
    }

    private void refuse(String problem, Consumer<QueryOutcome> done) {
        context.scheduler().execute(() -> done.accept(QueryOutcome.none(QueryOutcome.Kind.FAILED, problem)));
    }
}
