package esrp.proxy.forward;

import esrp.codec.sip.SipMessage;
import esrp.proxy.call.Lists;
import esrp.proxy.call.Try;
import esrp.proxy.classify.Verdict;
import esrp.proxy.dialog.Dialog;
import esrp.proxy.dialog.Dialogs;
import esrp.proxy.dialog.Openings;
import esrp.proxy.dialog.Origin;
import esrp.proxy.select.Queue;
import esrp.proxy.transaction.Dispatch;
import esrp.proxy.transaction.Transactions;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One queue's turn with a call (RFC 3261 §16.6). It holds the call's place there, and tells the queue how it did. */
final class Branch extends Dispatch {
    record Parts(Transactions transactions, InitialRequest writer, Openings openings, Dialogs dialogs) {}

    /** Hears what becomes of a branch, also after the call has left it. Responses are borrowed. */
    interface Listener {
        void onSending(Branch branch);

        void onProvisional(Branch branch, SipMessage response, boolean isFirst);

        void onAnswer(Branch branch, SipMessage answer);

        void onRefusal(Branch branch, SipMessage refusal);

        /** Every address has been silent. The last may yet respond. */
        void onSilence(Branch branch);

        /** No final response will come. */
        void onFailure(Branch branch, Try.Result result);

        void onBug(Branch branch, Throwable bug);
    }

    private enum State {
        RESOLVING,
        CALLING,
        PROCEEDING,
        RINGING
    }

    private static final int MAX_EARLY_DIALOGS = 16;

    private final Parts parts;
    private final Listener listener;
    private final Offer offer;

    /** Null for a MESSAGE, which starts no dialog. */
    private final @Nullable Origin origin;

    private State state = State.RESOLVING;
    private List<Dialog> early = List.of();
    private long signature;
    private boolean holdsPlace = true;

    /** Takes over the place that was taken in the queue. */
    Branch(Parts parts, Listener listener, Offer offer, @Nullable Origin origin) {
        super(parts.transactions, offer.call().method());
        this.parts = parts;
        this.listener = listener;
        this.offer = offer;
        this.origin = origin;
    }

    void start() {
        if (origin == null) {
            giveUpPlace();
        }
        Verdict.Direct direct = offer.direct();
        if (direct != null && !direct.path().isEmpty()) {
            start(direct.path());
        } else {
            start(queue().uri(), offer.roughBytes());
        }
    }

    @Override
    protected ByteBuf write(Peer to, long branch) {
        ByteBuf request = parts.writer.write(offer, to, branch);
        signature = parts.writer.lastSignature();
        state = state == State.RESOLVING ? State.CALLING : state;
        listener.onSending(this);
        return request;
    }

    @Override
    protected void onResponse(SipMessage response, Peer from) {
        int status = response.status();
        boolean isFirst = !hasResponded();
        state = isRinging() || status > 100 && status < 200 ? State.RINGING : State.PROCEEDING;
        if (isFirst || status >= 300) {
            queue().hear(response.via(), parts.transactions.lane().timers().now());
        }
        if (status == 503) {
            queue().markDown();
        } else {
            queue().markUp();
        }
        if (status >= 300) {
            listener.onRefusal(this, response);
        } else if (status >= 200) {
            confirmDialog(response, from);
            listener.onAnswer(this, response);
        } else {
            openEarlyDialog(response, from);
            listener.onProvisional(this, response, isFirst);
        }
    }

    private void openEarlyDialog(SipMessage response, Peer from) {
        if (origin != null && holdsPlace && response.status() > 100 && early.size() < MAX_EARLY_DIALOGS) {
            Dialog dialog = parts.openings.onProvisional(origin, response, from, signature);
            if (dialog != null) {
                early = Lists.plus(early, dialog);
            }
        }
    }

    /** The dialog takes over the place, which a branch that was left must first take again. */
    private void confirmDialog(SipMessage answer, Peer from) {
        if (origin != null) {
            if (!holdsPlace) {
                queue().enter();
            }
            holdsPlace = false;
            parts.openings.onAnswer(origin, answer, from, signature, offer.direct() == null ? queue() : null);
        }
        dropEarlyDialogs();
    }

    @Override
    protected void onSilence() {
        queue().markDown();
        listener.onSilence(this);
    }

    @Override
    protected void onFailure(boolean timedOut) {
        if (record().result() == Try.Result.PENDING && !(timedOut && hasResponded())) {
            queue().markDown();
        }
        listener.onFailure(this, timedOut ? Try.Result.SILENT : Try.Result.UNREACHABLE);
    }

    /** Gives up the place, and cancels the request if it is still going. A late 2xx still reaches the caller. */
    void leave(Try.Result result, int status) {
        record().end(result, status);
        giveUpPlace();
        dropEarlyDialogs();
        cancel();
    }

    private void giveUpPlace() {
        if (holdsPlace) {
            holdsPlace = false;
            queue().leave();
        }
    }

    private void dropEarlyDialogs() {
        for (int i = 0; i < early.size(); i++) {
            parts.dialogs.dropIfEarly(early.get(i));
        }
        early = List.of();
    }

    Queue queue() {
        return offer.queue();
    }

    Try record() {
        return offer.record();
    }

    boolean wasSent() {
        return state != State.RESOLVING;
    }

    boolean hasResponded() {
        return state == State.PROCEEDING || isRinging();
    }

    boolean isRinging() {
        return state == State.RINGING;
    }

    @Override
    protected Peer upstream() {
        return offer.server().path();
    }

    // The last queue may ring for as long as the caller waits.
    @Override
    protected long timerC(int status) {
        return isRinging() || status > 100 ? Dialogs.LONGEST_CALL : super.timerC(status);
    }

    @Override
    protected boolean outwaitsDns() {
        return true;
    }

    @Override
    protected void onBug(RuntimeException bug) {
        listener.onBug(this, bug);
    }
}
