package esrp.lost.mapping;

import esrp.lost.mapping.MappingListener.EcrfResult;
import esrp.lost.protocol.LostQueries;
import esrp.lost.protocol.LostReply;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One {@code findService}, put to the servers in turn until one has a mapping. A silent server is not given up when the
 * next is asked, so the first mapping wins. One that comes after the time-out is still learnt. Runs on the scheduler.
 */
final class EcrfQuery {
    /** How long after the time-out an answer is still read. */
    private static final long LATE_NANOS = TimeUnit.SECONDS.toNanos(4);

    final Question question;

    /** The most telling thing that a server has said so far. */
    QueryOutcome outcome = QueryOutcome.TIMED_OUT;

    private final EcrfServers ecrf;
    private final @Nullable String callId;
    private final @Nullable String incidentId;
    private final List<String> servers;
    private final Scheduler scheduler;
    private final long order;
    private final long deadline;
    /** How long a server may be silent before the next is asked too. */
    private final long patience;

    private final List<Consumer<QueryOutcome>> waiting = new ArrayList<>(1);
    private final List<ServerTurn> open = new ArrayList<>(1);
    private Scheduler.Timer expiry = () -> {};
    private Scheduler.Timer nextServer = () -> {};
    private @Nullable Lease expected;
    private int asked;
    private int denials;
    private boolean finished;
    /** Whether it has timed out and is still listening for a late answer. */
    private boolean lingering;

    EcrfQuery(
            EcrfServers ecrf,
            Question question,
            @Nullable String callId,
            @Nullable String incidentId,
            List<String> servers) {
        long timeout = ecrf.context.settings().get().timeout().toNanos();
        this.ecrf = ecrf;
        this.question = question;
        this.callId = callId;
        this.incidentId = incidentId;
        this.servers = servers;
        this.scheduler = ecrf.context.scheduler();
        this.order = ecrf.nextOrder();
        this.deadline = scheduler.nanoTime() + timeout;
        this.patience = timeout / (servers.size() + 1);
    }

    /** The outcome comes once, by the time-out, and never within a call that starts or joins the query. */
    void tell(Consumer<QueryOutcome> done) {
        waiting.add(done);
    }

    /** Makes it a check of a cached mapping. No boundary is asked for, and none is read unless the answer differs. */
    void expect(Lease cached) {
        expected = cached;
    }

    void start() {
        expiry = scheduler.schedule(deadline - scheduler.nanoTime(), this::onTimeOut);
        askNext();
    }

    private void askNext() {
        nextServer.cancel();
        ServerTurn turn = new ServerTurn(asked++);
        open.add(turn);
        if (asked < servers.size()) nextServer = scheduler.schedule(patience, this::askNext);
        turn.ask();
    }

    private void onTimeOut() {
        nextServer.cancel();
        open.forEach(turn -> turn.report(EcrfResult.TIMEOUT));
        lingering = !open.isEmpty() && ecrf.window.admitLate();
        if (lingering) {
            expiry = scheduler.schedule(LATE_NANOS, this::abandon);
        } else {
            abandon();
        }
        finish(outcome);
    }

    private void abandon() {
        nextServer.cancel();
        open.forEach(turn -> turn.conversation.cancel());
        open.clear();
        if (lingering) {
            lingering = false;
            expiry.cancel();
            ecrf.window.onLateEnded();
        }
    }

    // Only this cancels the time-out, so whatever goes wrong after a reply, the query ends.
    private void finish(QueryOutcome last) {
        if (!finished) {
            finished = true;
            outcome = last;
            if (!lingering) expiry.cancel();
            ecrf.ended(this, () -> waiting.forEach(each -> each.accept(last)));
        }
    }

    /** What one server has no mapping for, another may have (RFC 5222 §13.1). */
    private void moveOn(QueryOutcome poor) {
        outcome = outcome.or(poor);
        if (!finished && asked < servers.size()) {
            askNext();
        } else if (open.isEmpty()) {
            abandon();
            finish(outcome);
        }
    }

    /** One server's part: the question, reworded for as long as the server refuses its form. */
    private final class ServerTurn implements Conversation.Ending {
        private final int position;
        private final String server;
        private final long started = scheduler.nanoTime();
        private final Wording wording;
        private Conversation conversation;
        private boolean reported;
        private boolean denied;

        ServerTurn(int position) {
            this.position = position;
            this.server = servers.get(position);
            this.wording = new Wording(question, ecrf.namesKnownTo(server));
            this.conversation = converse();
        }

        void ask() {
            conversation.ask(server);
        }

        private Conversation converse() {
            byte[] text = expected != null
                    ? LostQueries.findServiceBriefly(wording.service(), wording.location())
                    : LostQueries.findService(wording.service(), wording.location(), callId, incidentId);
            return new Conversation(
                    ecrf.context, new Conversation.QueryText(text, callId, incidentId), deadline + LATE_NANOS, this);
        }

        @Override
        public LostReply read(byte[] body) {
            if (expected != null) {
                LostReply skimmed = LostReply.skim(body);
                if (expected.isConfirmedBy(skimmed)) return skimmed;
            }
            return LostReply.read(body);
        }

        @Override
        public void replied(String url, LostReply reply) {
            if (reply.kind() == LostReply.Kind.MAPPINGS && !reply.offers().isEmpty()) {
                wording.onAccepted();
                onMappings(url, reply);
                return;
            }
            boolean reworded = wording.reword(reply);
            String denial = wording.denial();
            if (denial != null && !denied) onDenied(denial);
            if (reworded) {
                conversation = converse();
                ask();
            } else if (denied) {
                end(EcrfResult.NO_MAPPING);
                moveOn(outcome);
            } else {
                end(reply.saysNoMapping() ? EcrfResult.NO_MAPPING : EcrfResult.ERROR);
                String note = reply.notes().isEmpty()
                        ? "unreadable reply"
                        : reply.notes().get(0);
                moveOn(QueryOutcome.none(
                        reply.saysNoMapping() ? QueryOutcome.Kind.REFUSED : QueryOutcome.Kind.FAILED, note));
            }
        }

        @Override
        public void failed(EcrfResult result, String problem) {
            end(denied ? EcrfResult.NO_MAPPING : result);
            moveOn(QueryOutcome.none(QueryOutcome.Kind.FAILED, problem));
        }

        private void onMappings(String url, LostReply reply) {
            end(EcrfResult.MAPPED);
            if (expected != null && expected.isConfirmedBy(reply)) {
                giveUpOthers();
                finish(QueryOutcome.of(expected));
                return;
            }
            MappingChoice choice = ecrf.answers.read(question, reply, server, order);
            if (choice == null) {
                moveOn(QueryOutcome.none(QueryOutcome.Kind.REFUSED, "no SIP URI, or one that leads back here"));
            } else if (reply.isDefault()) {
                choice.make(url, deadline, EcrfQuery.this::moveOn);
            } else {
                giveUpOthers();
                choice.make(url, deadline, EcrfQuery.this::finish);
            }
        }

        /** Servers that were asked before this one, and have not answered, have failed. */
        private void giveUpOthers() {
            for (ServerTurn silent : open) {
                if (silent.position < position) silent.report(EcrfResult.TIMEOUT);
            }
            abandon();
        }

        private void onDenied(String denial) {
            denied = true;
            boolean byAll = ++denials == servers.size();
            ecrf.learner.learnNotFound(question, order, source -> byAll || source.equals(server));
            outcome = outcome.or(QueryOutcome.none(QueryOutcome.Kind.NOT_FOUND, denial));
        }

        private void end(EcrfResult result) {
            open.remove(this);
            report(result);
        }

        void report(EcrfResult result) {
            if (!reported) {
                reported = true;
                ecrf.heard(server, result, scheduler.nanoTime() - started);
            }
        }
    }
}
