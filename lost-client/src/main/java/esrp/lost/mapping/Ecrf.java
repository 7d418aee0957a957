package esrp.lost.mapping;

import esrp.lost.mapping.MappingListener.EcrfResult;
import esrp.lost.mapping.MappingListener.Event;
import esrp.lost.mapping.Query.Outcome;
import esrp.lost.protocol.LostQueries;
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
final class Ecrf {
    private static final Logger LOG = LoggerFactory.getLogger(Ecrf.class);

    /** Past this, a question is answered without a server. */
    static final int MAX_QUERIES = 8192;

    final Conversation.Means means;
    final Answers answers;

    private final MappingListener listener;
    private final Map<Question, List<Consumer<Outcome>>> inFlight = new HashMap<>();

    final Window window = new Window(inFlight::size);

    /** Servers whose last query failed, the latest failure last. */
    private final List<String> failed = new CopyOnWriteArrayList<>();

    Ecrf(Conversation.Means means, Answers answers, MappingListener listener) {
        this.means = means;
        this.answers = answers;
        this.listener = listener;
    }

    boolean isInFlight(Question question) {
        return inFlight.containsKey(question);
    }

    /** For a caller who is waiting: servers that have failed come last. */
    void ask(Question question, @Nullable String callId, @Nullable String incidentId, Consumer<Outcome> done) {
        List<String> servers = new ArrayList<>(means.settings().get().servers());
        failed.retainAll(servers);
        servers.removeAll(failed);
        servers.addAll(failed);
        ask(question, callId, incidentId, servers, done);
    }

    /** With nobody waiting, the configured order is kept, which is how a preferred server is found to be back. */
    void refresh(Question question, Consumer<Outcome> done) {
        ask(question, null, null, means.settings().get().servers(), done);
    }

    List<String> failedServers() {
        return failed.stream()
                .filter(means.settings().get().servers()::contains)
                .toList();
    }

    void heard(String server, EcrfResult result, long nanos) {
        boolean hadFailed = failed.contains(server);
        if (result == EcrfResult.MAPPED || result == EcrfResult.NO_MAPPING) {
            failed.remove(server);
        } else if (failed.indexOf(server) != failed.size() - 1 || !hadFailed) {
            failed.remove(server);
            failed.add(server);
        }
        if (!hadFailed && result != EcrfResult.ERROR && failed.contains(server)) {
            LOG.warn("The LoST server {} failed: {}", server, result);
        }
        listener.queried(server, result, nanos);
    }

    private void ask(
            Question question,
            @Nullable String callId,
            @Nullable String incidentId,
            List<String> servers,
            Consumer<Outcome> done) {
        List<Consumer<Outcome>> sharing = inFlight.get(question);
        if (sharing != null) {
            sharing.add(done);
            listener.happened(Event.QUERY_SHARED);
        } else if (servers.isEmpty()) {
            done.accept(Outcome.none("none is configured"));
        } else if (inFlight.size() >= MAX_QUERIES) {
            listener.happened(Event.QUERY_REFUSED);
            done.accept(Outcome.none("too many queries in flight"));
        } else {
            byte[] text = LostQueries.findService(question.service(), question.location(), callId, incidentId);
            List<Consumer<Outcome>> waiting = new ArrayList<>(List.of(done));
            inFlight.put(question, waiting);
            new Query(this, question, new Conversation.Message(text, callId, incidentId), servers, outcome -> {
                        inFlight.remove(question);
                        waiting.forEach(each -> each.accept(outcome));
                        window.onQueryEnded(outcome.timedOut());
                    })
                    .start();
        }
    }
}
