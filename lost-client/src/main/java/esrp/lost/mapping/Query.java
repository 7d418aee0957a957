package esrp.lost.mapping;

import esrp.lost.mapping.MappingListener.EcrfResult;
import esrp.lost.protocol.LostReply;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One {@code findService}, put to the servers in turn until one answers. A silent server is not given up when the next
 * is asked, so the first answer wins. Runs on the scheduler.
 */
final class Query {

    /**
     * How a query ended.
     *
     * @param lease null if there is no mapping, and then {@code problem} says why
     */
    record Outcome(Entry.@Nullable Lease lease, @Nullable String problem, boolean timedOut) {
        static Outcome none(String problem) {
            return new Outcome(null, "ECRF: " + problem, false);
        }
    }

    private static final Outcome TIMED_OUT = new Outcome(null, "ECRF: no answer in time", true);

    private final Ecrf ecrf;
    private final Question question;
    private final Conversation.Message message;
    private final List<String> servers;
    private final Consumer<Outcome> done;
    private final Scheduler scheduler;
    private final long deadline;
    private final long patience;
    private final List<Attempt> open = new ArrayList<>();
    private final List<Scheduler.Timer> timers = new ArrayList<>();
    private Scheduler.Timer expiry = () -> {};
    private int asked;
    private boolean finished;

    Query(Ecrf ecrf, Question question, Conversation.Message message, List<String> servers, Consumer<Outcome> done) {
        long timeout = ecrf.means.settings().get().timeout().toNanos();
        this.ecrf = ecrf;
        this.question = question;
        this.message = message;
        this.servers = servers;
        this.done = done;
        this.scheduler = ecrf.means.scheduler();
        this.deadline = scheduler.nanoTime() + timeout;
        this.patience = timeout / (servers.size() + 1);
    }

    void start() {
        expiry = scheduler.schedule(deadline - scheduler.nanoTime(), () -> {
            stop(servers.size());
            finish(TIMED_OUT);
        });
        askNext();
    }

    // Only this cancels the deadline, so whatever goes wrong after a reply, the query ends.
    private void finish(Outcome outcome) {
        if (!finished) {
            finished = true;
            expiry.cancel();
            done.accept(outcome);
        }
    }

    private void askNext() {
        Attempt attempt = new Attempt(asked++);
        open.add(attempt);
        if (asked < servers.size()) {
            timers.add(scheduler.schedule(patience, () -> {
                if (asked == attempt.position + 1) {
                    askNext();
                }
            }));
        }
        attempt.conversation.ask(servers.get(attempt.position));
    }

    /** Servers that were asked before this position and are still silent have failed. */
    private void stop(int position) {
        timers.forEach(Scheduler.Timer::cancel);
        for (Attempt attempt : List.copyOf(open)) {
            attempt.conversation.cancel();
            if (attempt.position < position) {
                attempt.end(EcrfResult.TIMEOUT);
            }
        }
        open.clear();
    }

    private final class Attempt implements Conversation.Ending {
        final int position;
        final long started = scheduler.nanoTime();
        final Conversation conversation = new Conversation(ecrf.means, message, deadline, this);

        Attempt(int position) {
            this.position = position;
        }

        @Override
        public void replied(String url, LostReply reply) {
            if (reply.saysNoMapping()) {
                end(EcrfResult.NO_MAPPING);
                stop(position);
                finish(Outcome.none(reply.notes().get(0)));
            } else if (reply.kind() == LostReply.Kind.MAPPINGS
                    && !reply.offers().isEmpty()) {
                end(EcrfResult.MAPPED);
                stop(position);
                ecrf.answers.take(question, url, reply, deadline, Query.this::finish);
            } else {
                failed(
                        EcrfResult.ERROR,
                        reply.notes().isEmpty()
                                ? "unreadable reply"
                                : reply.notes().get(0));
            }
        }

        @Override
        public void failed(EcrfResult result, String problem) {
            end(result);
            if (asked < servers.size()) {
                askNext();
            } else if (open.isEmpty()) {
                stop(0);
                finish(result == EcrfResult.TIMEOUT ? TIMED_OUT : Outcome.none(problem));
            }
        }

        void end(EcrfResult result) {
            open.remove(this);
            ecrf.heard(servers.get(position), result, scheduler.nanoTime() - started);
        }
    }
}
