package esrp.proxy.forward;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.proxy.call.Lists;
import esrp.proxy.call.Try;
import esrp.proxy.classify.Verdict;
import esrp.proxy.dialog.Dialog;
import esrp.proxy.dialog.Dialogs;
import esrp.proxy.select.Queue;
import esrp.proxy.transaction.Dispatch;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One queue's turn with a call. It holds a place there until the queue answers, refuses or is left. */
final class Attempt extends Dispatch {
    private static final int MAX_EARLY_DIALOGS = 16;

    /** About what forwarding adds to a request. */
    private static final int ADDED_BYTES = 600;

    final Queue queue;
    final Try record;

    private final Journey journey;
    private final Delivery delivery;
    private List<Dialog> early = List.of();
    private long signature;
    private boolean holdsPlace = true;
    private boolean sent;
    private boolean responded;
    private boolean ringing;

    /** Takes over the place that was taken in the queue. */
    Attempt(Journey journey, Delivery delivery, Queue queue, Try record) {
        super(journey.steps.transactions(), journey.call.method());
        this.journey = journey;
        this.delivery = delivery;
        this.queue = queue;
        this.record = record;
    }

    void start() {
        if (journey.call.method() == Method.MESSAGE) {
            giveUpPlace();
        }
        if (direct() != null && !direct().path().isEmpty()) {
            start(direct().path());
        } else {
            int addedBody = journey.added != null && journey.added.url() == null ? journey.added.pidf().length : 0;
            start(queue.uri(), journey.request().length() + ADDED_BYTES + addedBody);
        }
    }

    /** The callback or transfer that this attempt carries, if it is one. */
    Verdict.@Nullable Direct direct() {
        return record.choice() == Try.Choice.DIRECT && journey.verdict instanceof Verdict.Direct direct ? direct : null;
    }

    @Override
    protected ByteBuf write(Peer to, long branch) {
        InitialRequest writer = journey.steps.writer();
        ByteBuf request = writer.write(journey, this, to, branch);
        signature = writer.lastSignature();
        sent = true;
        if (journey.call.forwardedNanos() < 0) {
            journey.call.forwarded(journey.elapsed());
            journey.steps.reports().meters().forwarded(journey.call);
        }
        return request;
    }

    @Override
    protected void onResponse(SipMessage response, Peer from) {
        int status = response.status();
        boolean isFirst = !responded;
        responded = true;
        if (isFirst || status >= 300) {
            queue.hear(response.via(), journey.steps.timers().now());
        }
        if (status == 503) {
            queue.markDown();
        } else {
            queue.markUp();
        }
        if (status / 100 == 2) {
            onAnswer(response, from);
        } else if (!delivery.isCurrent(this)) {
            return;
        } else if (status >= 300) {
            delivery.onRefusal(this, response);
        } else {
            ringing |= status > 100;
            openEarlyDialog(response, from);
            delivery.onProgress(this, response, isFirst);
        }
    }

    private void openEarlyDialog(SipMessage response, Peer from) {
        if (journey.origin != null && response.status() > 100 && early.size() < MAX_EARLY_DIALOGS) {
            Dialog dialog = journey.steps.openings().onProvisional(journey.origin, response, from, signature);
            if (dialog != null) {
                early = Lists.plus(early, dialog);
            }
        }
    }

    private void onAnswer(SipMessage answer, Peer from) {
        if (journey.origin != null) {
            if (!holdsPlace) {
                queue.enter();
            }
            holdsPlace = false;
            journey.steps.openings().onAnswer(journey.origin, answer, from, signature, direct() == null ? queue : null);
        }
        dropEarlyDialogs();
        delivery.onAnswer(this, answer);
    }

    @Override
    protected void onSilence() {
        queue.markDown();
        if (delivery.isCurrent(this)) {
            delivery.onSilence();
        }
    }

    @Override
    protected void onFailure(boolean timedOut) {
        if (delivery.isCurrent(this)) {
            if (!responded || !timedOut) {
                queue.markDown();
            }
            delivery.onFailure(this, timedOut);
        }
    }

    /** Gives up the place, and cancels the request if it is still going. A late 2xx still reaches the caller. */
    void leave(Try.Result result, int status) {
        record.end(result, status);
        giveUpPlace();
        dropEarlyDialogs();
        cancel();
    }

    private void giveUpPlace() {
        if (holdsPlace) {
            holdsPlace = false;
            queue.leave();
        }
    }

    private void dropEarlyDialogs() {
        for (int i = 0; i < early.size(); i++) {
            journey.steps.dialogs().dropIfEarly(early.get(i));
        }
        early = List.of();
    }

    boolean wasSent() {
        return sent;
    }

    boolean hasResponded() {
        return responded;
    }

    boolean isRinging() {
        return ringing;
    }

    @Override
    protected Peer upstream() {
        return journey.server.path();
    }

    // The last queue may ring for as long as the caller waits.
    @Override
    protected long timerC(int status) {
        return ringing || status > 100 ? Dialogs.LONGEST_CALL : super.timerC(status);
    }

    @Override
    protected boolean outwaitsDns() {
        return true;
    }

    @Override
    protected void onBug(RuntimeException bug) {
        delivery.dropBroken(this);
        journey.recover(bug);
    }
}
