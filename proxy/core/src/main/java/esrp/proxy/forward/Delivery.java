package esrp.proxy.forward;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallKind;
import esrp.proxy.call.Outcome;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import esrp.proxy.classify.Verdict;
import esrp.proxy.select.Farm;
import esrp.proxy.select.Psap;
import esrp.proxy.select.Queue;
import esrp.proxy.select.Shortlist;
import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.ServerTransaction;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Offers one call to queue after queue until one answers. Its alarm is the ring time-out. */
final class Delivery extends Alarm implements ServerTransaction.CancelListener {
    /** How often a call that rings on looks again for room, and how long a cancelled one waits for its 487. */
    private static final long RECHECK = 2 * Timers.SECOND;

    /** What would make it worth leaving the current queue. */
    private enum Need {
        NOTHING,
        ROOM,
        ANY_QUEUE
    }

    private final Journey journey;
    private @Nullable Shortlist shortlist;
    private @Nullable Attempt current;
    private @Nullable Refusals refusals;
    private @Nullable Rule rule;
    private @Nullable Psap ruleRecipient;
    private Need need = Need.NOTHING;
    private boolean asking;
    private boolean cancelled;
    private boolean closed;

    Delivery(Journey journey) {
        this.journey = journey;
    }

    void start() {
        Call call = journey.call;
        Queue known = call.method() == Method.MESSAGE && call.cameWithCallIdentifier()
                ? journey.steps
                        .farm()
                        .conversations()
                        .find(call.callIdentifier(), journey.steps.timers().now())
                : null;
        if (known != null && !known.isDown()) {
            switchTo(shortlist().take(known, Try.Choice.SAME_CONVERSATION));
        } else {
            seek(Need.ANY_QUEUE);
        }
    }

    void goDirectly(Verdict.Direct direct) {
        switchTo(shortlist().take(Farm.direct(direct.target()), Try.Choice.DIRECT));
    }

    /** A queue that already has the call keeps its turn. */
    void goToDefaultRoute() {
        asking = false;
        if (current != null && !current.wasSent()) {
            dropBroken(current);
        }
        if (current == null) {
            shortlist = null;
        }
        seek(current == null ? Need.ANY_QUEUE : need);
    }

    /** Leaves a queue whose attempt has met a bug, and so may never end. */
    void dropBroken(Attempt attempt) {
        if (attempt == current) {
            leave(attempt, Try.Result.UNREACHABLE, 0);
        }
        if (cancelled && !closed && current == null) {
            refuse(Outcome.ABANDONED, 487, "Request Terminated");
        }
    }

    /** Takes the journey's answer to being asked for a recipient. */
    void offer(@Nullable SipUri recipient, @Nullable Rule by) {
        asking = false;
        if (recipient != null) {
            shortlist().add(recipient);
            rule = by != null ? by : rule;
            ruleRecipient = by != null ? journey.steps.farm().psap(recipient) : ruleRecipient;
        }
        seek(need);
    }

    private void seek(Need what) {
        need = what;
        if (closed || asking || need == Need.NOTHING) {
            return;
        }
        try {
            Shortlist.Pick pick = shortlist().withRoom();
            if (pick == null && journey.hasMoreRecipients()) {
                asking = true;
                journey.nameNextRecipient();
                return;
            }
            if (pick == null && need == Need.ANY_QUEUE && hasLastResorts()) {
                pick = shortlist().lastResort();
            }
            if (pick != null) {
                switchTo(pick);
            } else if (current == null) {
                giveUp();
            } else if (need == Need.ROOM) {
                journey.steps.timers().after(RECHECK, this);
            }
        } catch (RuntimeException e) {
            journey.recover(e);
        }
    }

    // A transfer that fails still reaches a person. A callback is for one caller only.
    private boolean hasLastResorts() {
        return journey.call.kind() != CallKind.CALLBACK;
    }

    private void switchTo(Shortlist.Pick pick) {
        Call call = journey.call;
        need = Need.NOTHING;
        if (cancelled) {
            pick.queue().leave();
            journey.steps
                    .reports()
                    .watcher()
                    .onAbandoned(call, journey.request(), pick.queue().uri());
            close();
            return;
        }
        if (current != null) {
            leave(current, current.hasResponded() ? Try.Result.RING_TIMEOUT : Try.Result.SILENT, 0);
        }
        Rule by = ruleRecipient != null && ruleRecipient.has(pick.queue()) ? rule : null;
        Try next = new Try(
                pick.queue().uri(), pick.choice(), by, journey.steps.timers().now() - journey.arrival);
        Attempt attempt = new Attempt(journey, this, pick.queue(), next);
        current = attempt;
        call.tried(next);
        journey.steps.reports().tried(call, next);
        Duration ring = by != null && by.ringTimeout() != null
                ? by.ringTimeout()
                : journey.steps.config().ringTimeout();
        journey.steps.timers().after(ring.toNanos(), this);
        attempt.start();
    }

    private void leave(Attempt attempt, Try.Result result, int status) {
        current = null;
        cancelAlarm();
        attempt.leave(result, status);
    }

    @Override
    protected void onAlarm() {
        if (cancelled) {
            refuse(Outcome.ABANDONED, 487, "Request Terminated");
        } else {
            seek(isRinging() ? Need.ROOM : Need.ANY_QUEUE);
        }
    }

    boolean isRinging() {
        return current != null && current.isRinging();
    }

    boolean isCurrent(Attempt attempt) {
        return attempt == current;
    }

    /** The current queue has sent a provisional response. */
    void onProgress(Attempt attempt, SipMessage response, boolean isFirst) {
        if (need == Need.ANY_QUEUE && (isFirst || attempt.isRinging())) {
            need = Need.NOTHING;
        }
        if (response.status() > 100 && journey.call.method() == Method.INVITE) {
            journey.server.relay(response);
        }
    }

    void onSilence() {
        if (!cancelled) {
            seek(Need.ANY_QUEUE);
        }
    }

    /** Any queue, even one that was left, has answered (RFC 3261 §16.7 steps 5 and 10). */
    void onAnswer(Attempt attempt, SipMessage answer) {
        journey.server.relay(answer);
        if (closed) {
            return;
        }
        if (current != null && current != attempt) {
            leave(current, Try.Result.CANCELLED, 0);
        }
        current = null;
        attempt.record.end(Try.Result.ANSWERED, answer.status());
        if (journey.call.method() == Method.MESSAGE) {
            journey.steps
                    .farm()
                    .conversations()
                    .remember(
                            journey.call.callIdentifier(),
                            attempt.queue,
                            journey.steps.timers().now());
        }
        end(Outcome.ANSWERED, answer.status());
    }

    @Override
    public void onStrayAnswer(int status, @Nullable SipUri queue) {
        if (current != null) {
            leave(current, Try.Result.CANCELLED, 0);
        }
        for (Try tried : journey.call.tries()) {
            if (tried.queue().equals(queue)) {
                tried.end(Try.Result.ANSWERED, status);
            }
        }
        end(Outcome.ANSWERED, status);
    }

    /** The current queue has refused. */
    void onRefusal(Attempt attempt, SipMessage response) {
        leave(attempt, cancelled ? Try.Result.CANCELLED : Try.Result.REFUSED, response.status());
        if (cancelled) {
            refuse(Outcome.ABANDONED, 487, "Request Terminated");
        } else if (Refusals.isFinal(journey.call, response)) {
            journey.server.relay(response);
            end(Outcome.REFUSED, response.status());
        } else {
            refusals().add(response, journey.steps.transactions().responses());
            Queue redirected = Refusals.redirection(response, journey.steps.farm(), shortlist());
            if (redirected != null) {
                switchTo(shortlist().take(redirected, Try.Choice.REDIRECT));
            } else {
                seek(Need.ANY_QUEUE);
            }
        }
    }

    /** The current queue will never respond. */
    void onFailure(Attempt attempt, boolean timedOut) {
        leave(attempt, timedOut ? Try.Result.SILENT : Try.Result.UNREACHABLE, 0);
        if (cancelled) {
            refuse(Outcome.ABANDONED, 487, "Request Terminated");
        } else {
            seek(Need.ANY_QUEUE);
        }
    }

    @Override
    public void onCancel() {
        if (cancelled) {
            return;
        }
        cancelled = true;
        Attempt attempt = current;
        if (attempt == null) {
            // Routing goes on without forwarding, so that the record says where the caller was and who would have
            // answered.
            journey.server.pin();
            journey.server.respond(487, "Request Terminated");
            journey.call.ended(Outcome.ABANDONED, 487, journey.elapsed());
            return;
        }
        need = Need.NOTHING;
        if (!attempt.isRinging()) {
            journey.steps.reports().watcher().onAbandoned(journey.call, journey.request(), attempt.queue.uri());
        }
        if (attempt.hasResponded()) {
            // A 200 may be crossing the CANCEL, so the queue gets a moment to give the final response.
            attempt.cancel();
            journey.steps.timers().after(RECHECK, this);
        } else {
            refuse(Outcome.ABANDONED, 487, "Request Terminated");
        }
    }

    private void giveUp() {
        if (journey.server.isAnswered()) {
            close();
        } else {
            end(Outcome.FAILED, refusals().sendBest(journey.server, journey.call));
        }
    }

    /** Ends the call with a response of the proxy's own. */
    void refuse(Outcome outcome, int status, String reason) {
        if (current != null) {
            leave(current, Try.Result.CANCELLED, 0);
        }
        if (journey.server.isAnswered()) {
            close();
        } else {
            journey.server.respond(status, reason);
            end(outcome, status);
        }
    }

    private void end(Outcome outcome, int status) {
        journey.call.ended(outcome, status, journey.steps.timers().now() - journey.arrival);
        close();
    }

    private void close() {
        closed = true;
        cancelAlarm();
        journey.server.unpin();
        if (journey.origin == null || journey.call.outcome() != Outcome.ANSWERED) {
            journey.aftermath().run();
        }
        journey.steps.reports().ended(journey.call);
    }

    boolean isClosed() {
        return closed;
    }

    private Shortlist shortlist() {
        if (shortlist == null) {
            shortlist = new Shortlist(journey.steps.farm(), journey.call, journey.steps.timers());
        }
        return shortlist;
    }

    private Refusals refusals() {
        if (refusals == null) {
            refusals = new Refusals();
        }
        return refusals;
    }
}
