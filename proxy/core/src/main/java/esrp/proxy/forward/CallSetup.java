package esrp.proxy.forward;

import static java.util.Objects.requireNonNull;

import esrp.codec.mime.Body;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.proxy.call.Call;
import esrp.proxy.call.Outcome;
import esrp.proxy.call.Problem;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import esrp.proxy.classify.Verdict;
import esrp.proxy.dialog.Origin;
import esrp.proxy.forward.Phase.Event;
import esrp.proxy.locate.Attachments;
import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.ServerTransaction;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One call's state machine, from its arrival to its final response. The {@link Router} names queues, a {@link Branch}
 * offers the call to each, and what they report becomes an {@link Event}. The alarm is the deadline of the phase.
 */
final class CallSetup extends Alarm implements Router.Listener, Branch.Listener, ServerTransaction.CancelListener {
    record Parts(
            Router.Parts router,
            Branch.Parts branch,
            Timers timers,
            Reports reports,
            Aftermath aftermath,
            Duration ringTimeout) {}

    private static final Logger LOG = LoggerFactory.getLogger(CallSetup.class);

    /** How often a call that rings on looks again for room, and how long a cancelled one waits for its 487. */
    private static final long RECHECK = 2 * Timers.SECOND;

    /** Every look-up has a limit of its own. A router that waits this much longer has lost its answer to a bug. */
    private static final long ROUTER_IS_STUCK = 10 * Timers.SECOND;

    private final Parts parts;
    private final Call call;
    private final ServerTransaction server;
    private final Router router;
    private final long arrival;
    private Phase phase = Phase.ROUTING;
    private @Nullable Origin origin;
    private @Nullable Branch current;
    private @Nullable Refusals refusals;
    private @Nullable Runnable aftermath;

    CallSetup(Parts parts, Call call, ServerTransaction server, long arrival) {
        this.parts = parts;
        this.call = call;
        this.server = server;
        this.arrival = arrival;
        this.router = new Router(parts.router, this, call, server, arrival);
    }

    /** {@code attached} is borrowed. */
    void route(Verdict verdict, Attachments attached) {
        if (verdict instanceof Verdict.Rejected rejected) {
            end(Outcome.REJECTED, rejected.status(), rejected.reason());
        } else if (prepare(attached.body())) {
            aftermath = parts.aftermath.ofCaller(call, server, verdict);
            router.start(verdict, attached);
            awaitRouter();
        }
    }

    /** Notes what the call's dialogs will need, and says whether the request may be forwarded. */
    private boolean prepare(@Nullable Body body) {
        if (parts.branch.writer().hasNoHopsLeft(server.request())) {
            end(Outcome.FAILED, 483, "Too Many Hops");
        } else if (origin == null && call.method() == Method.INVITE) {
            origin = parts.branch.openings().originOf(call, server, body);
        }
        return phase != Phase.ENDED;
    }

    /** The only place where the phase changes. */
    private void on(Event event) {
        Phase next = phase.after(event);
        if (next != null) {
            phase = next;
            try {
                enter(next);
            } catch (RuntimeException | Error bug) {
                onBug(bug);
            }
        }
    }

    private void enter(Phase next) {
        switch (next) {
            case ROUTING, ABANDONED, STALLED -> seek(true);
            case OFFERED, RINGING -> parts.timers.at(ringDeadline(), this);
            case UNANSWERED -> {
                parts.timers.after(RECHECK, this);
                seek(false);
            }
            case CANCELLING -> passOnCancel();
            case ENDED -> close();
        }
    }

    /** Looks for the next queue. Unless {@code anyQueue}, it must have room. */
    private void seek(boolean anyQueue) {
        Offer offer = router.isWaiting() ? null : router.next(anyQueue);
        if (offer != null) {
            make(offer);
        } else if (router.isWaiting() || router.seeksAnotherPsap()) {
            awaitRouter();
        } else if (phase == Phase.ROUTING) {
            end(Outcome.FAILED, refusals().sendBest(server, call));
        } else if (phase == Phase.ABANDONED) {
            on(Event.END);
        }
    }

    private void awaitRouter() {
        if (router.isWaiting() && current == null) {
            parts.timers.after(parts.router.timeout() + ROUTER_IS_STUCK, this);
        }
    }

    private void make(Offer offer) {
        if (call.tries().isEmpty()) {
            aftermath = parts.aftermath.withLink(aftermath, offer.added());
            if (origin != null && aftermath != null) {
                origin.whenOver(aftermath);
            }
        }
        if (phase == Phase.ABANDONED) {
            offer.queue().leave();
            parts.reports
                    .watcher()
                    .onAbandoned(call, server.request(), offer.queue().uri());
            on(Event.END);
            return;
        }
        leave(current != null && current.hasResponded() ? Try.Result.RING_TIMEOUT : Try.Result.SILENT, 0);
        Branch branch = new Branch(parts.branch, this, offer, origin);
        current = branch;
        call.tried(offer.record());
        parts.reports.tried(call, offer.record());
        on(Event.OFFER);
        branch.start();
    }

    private long ringDeadline() {
        Try tried = requireNonNull(current).record();
        Duration own = tried.rule() == null ? null : tried.rule().ringTimeout();
        return arrival + tried.startNanos() + (own != null ? own : parts.ringTimeout).toNanos();
    }

    private void leave(Try.Result result, int status) {
        Branch left = current;
        current = null;
        if (left != null) {
            left.leave(result, status);
        }
    }

    private void passOnCancel() {
        Branch branch = requireNonNull(current);
        parts.timers.after(RECHECK, this);
        if (!branch.isRinging()) {
            parts.reports
                    .watcher()
                    .onAbandoned(call, server.request(), branch.queue().uri());
        }
        if (branch.hasResponded()) {
            branch.cancel();
        } else {
            on(Event.END);
        }
    }

    /** Ends the call with a response of the proxy's own, unless the caller has had its final response. */
    private void end(Outcome outcome, int status, String reason) {
        respond(outcome, status, reason);
        on(Event.END);
    }

    private void respond(Outcome outcome, int status, String reason) {
        if (!server.isAnswered()) {
            server.respond(status, reason);
            call.ended(outcome, status, parts.timers.now() - arrival);
        }
    }

    private void end(Outcome outcome, int status) {
        call.ended(outcome, status, parts.timers.now() - arrival);
        on(Event.END);
    }

    private void close() {
        cancelAlarm();
        router.stop();
        leave(Try.Result.CANCELLED, 0);
        respond(Outcome.ABANDONED, 487, "Request Terminated");
        server.unpin();
        if (aftermath != null && (origin == null || call.outcome() != Outcome.ANSWERED)) {
            aftermath.run();
        }
        parts.reports.ended(call);
    }

    @Override
    protected void onAlarm() {
        if (phase == Phase.ROUTING) {
            onBug(new IllegalStateException("routing never ended"));
        } else {
            on(Event.TIME_UP);
        }
    }

    @Override
    public void onCancel() {
        if (phase == Phase.ROUTING) {
            server.pin();
            respond(Outcome.ABANDONED, 487, "Request Terminated");
        }
        on(Event.CANCEL);
    }

    @Override
    public void onRouted() {
        on(Event.ROUTED);
    }

    @Override
    public boolean onBusyRule(Rule rule) {
        if (current != null && current.isRinging()) {
            return false;
        }
        call.ruled(rule);
        end(Outcome.REFUSED, 600, "Busy Everywhere");
        return true;
    }

    @Override
    public void onSending(Branch branch) {
        if (call.forwardedNanos() < 0) {
            call.forwarded(parts.timers.tick() - arrival);
            parts.reports.meters().forwarded(call);
        }
    }

    @Override
    public void onProvisional(Branch branch, SipMessage response, boolean isFirst) {
        if (branch == current && response.status() > 100) {
            on(Event.PROGRESS);
            if (call.method() == Method.INVITE) {
                server.relay(response);
            }
        } else if (branch == current && isFirst) {
            on(Event.TRYING);
        }
    }

    /** Any queue, even one that was left, has answered (RFC 3261 §16.7 steps 5 and 10). */
    @Override
    public void onAnswer(Branch branch, SipMessage answer) {
        server.relay(answer);
        if (phase != Phase.ENDED) {
            current = branch == current ? null : current;
            branch.record().end(Try.Result.ANSWERED, answer.status());
            router.onAnsweredBy(branch.queue());
            end(Outcome.ANSWERED, answer.status());
        }
    }

    @Override
    public void onStrayAnswer(int status, @Nullable SipUri queue) {
        leave(Try.Result.CANCELLED, 0);
        for (Try tried : call.tries()) {
            if (tried.queue().equals(queue)) {
                tried.end(Try.Result.ANSWERED, status);
            }
        }
        end(Outcome.ANSWERED, status);
    }

    @Override
    public void onRefusal(Branch branch, SipMessage refusal) {
        if (branch != current) {
            return;
        }
        leave(phase == Phase.CANCELLING ? Try.Result.CANCELLED : Try.Result.REFUSED, refusal.status());
        if (phase != Phase.CANCELLING && Refusals.isFinal(call, refusal)) {
            server.relay(refusal);
            end(Outcome.REFUSED, refusal.status());
            return;
        }
        refusals().add(refusal, parts.branch.transactions().responses());
        if (refusal.status() < 400) {
            router.follow(refusal);
        }
        on(Event.QUEUE_LOST);
    }

    @Override
    public void onSilence(Branch branch) {
        if (branch == current) {
            on(Event.SILENCE);
        }
    }

    @Override
    public void onFailure(Branch branch, Try.Result result) {
        if (branch == current) {
            leave(result, 0);
            on(Event.QUEUE_LOST);
        }
    }

    /** A branch that has met a bug may never end, so it is left. */
    @Override
    public void onBug(Branch branch, Throwable bug) {
        if (branch == current) {
            leave(Try.Result.UNREACHABLE, 0);
        }
        onBug(bug);
    }

    /** A bug in any step costs the call its best route, and never the call. A queue that has the call keeps its turn. */
    @Override
    public void onBug(Throwable bug) {
        LOG.error("Routing call {} failed; it goes to the default route", call.id(), bug);
        if (phase == Phase.ENDED) {
            return;
        }
        // If recovering fails too, the alarm tries again.
        parts.timers.after(RECHECK, this);
        call.note(Problem.INTERNAL_ERROR, bug.getClass().getName());
        if (router.isBroken()) {
            end(Outcome.FAILED, 500, "Server Internal Error");
            return;
        } else if (current != null && !current.wasSent()) {
            leave(Try.Result.UNREACHABLE, 0);
        }
        router.giveUp(current == null);
        if (prepare(null)) {
            on(current != null ? Event.ROUTED : Event.QUEUE_LOST);
        }
    }

    private Refusals refusals() {
        if (refusals == null) {
            refusals = new Refusals();
        }
        return refusals;
    }
}
