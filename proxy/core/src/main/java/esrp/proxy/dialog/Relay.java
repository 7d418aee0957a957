package esrp.proxy.dialog;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.proxy.transaction.Dispatch;
import esrp.proxy.transaction.ServerTransaction;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One in-dialog request on its way to the other party, and its responses on their way back. */
final class Relay extends Dispatch implements ServerTransaction.CancelListener {
    private final InDialog inDialog;
    private final Passage passage;
    private final ServerTransaction server;
    private final int account;
    private final long updateNanos;

    /** {@code updateNanos} is when the request arrived, if it is a location update. */
    Relay(InDialog inDialog, Passage passage, ServerTransaction server, int account, long updateNanos) {
        super(inDialog.transactions, server.request().method());
        this.inDialog = inDialog;
        this.passage = passage;
        this.server = server;
        this.account = account;
        this.updateNanos = updateNanos;
    }

    void start() {
        LaneContext lane = inDialog.transactions.lane();
        boolean large = InDialogWriter.isLarge(server.request());
        server.onCancel(this);
        try {
            List<Peer> known = passage.knownAddresses(large, lane);
            if (known != null) {
                start(known);
            } else {
                passage.lookUpAddresses(large, lane, this::startLater);
            }
        } catch (RuntimeException e) {
            onBug(e);
        }
    }

    private void startLater(List<Peer> addresses) {
        try {
            start(addresses);
        } catch (RuntimeException e) {
            onBug(e);
        }
    }

    @Override
    protected boolean permits(Peer peer) {
        return !server.isAnswered();
    }

    @Override
    protected boolean isProven(Peer peer) {
        return peer.equals(passage.receiver().flow());
    }

    @Override
    protected Peer reconnectsAt(Peer failed) {
        return isProven(failed) ? passage.receiver().listening() : failed;
    }

    @Override
    protected int account() {
        return account;
    }

    @Override
    protected ByteBuf write(Peer to, long branch) {
        return inDialog.writer.write(server.request(), passage, server.source(), to, branch);
    }

    @Override
    protected void onResponse(SipMessage response, Peer from) {
        int status = response.status();
        if (passage.sender() != null) passage.receiver().respondedFrom(from);
        if (status >= 200 && (status < 300 || !server.isAnswered())) {
            settleUpdate(status < 300);
            inDialog.onFinal(passage, response);
        }
        if (status != 100) server.relay(response);
    }

    // A slow answer is no failure: the sender's own timer decides how long it waits.
    @Override
    protected void onSilence() {}

    @Override
    protected void onFailure(boolean timedOut) {
        if (server.isAnswered()) return;
        settleUpdate(false);
        if (isTooLarge() && !timedOut) {
            server.respond(513, "Message Too Large");
        } else if (!timedOut) {
            server.respond(500, "Next Hop Unreachable");
        } else if (server.request().method() == Method.INVITE) {
            server.respond(408, "Request Timeout");
        } else {
            server.leaveUnanswered();
        }
    }

    @Override
    protected void onBug(RuntimeException bug) {
        if (!server.isAnswered()) {
            settleUpdate(false);
            server.respond(500, "Server Internal Error");
        }
        throw bug;
    }

    @Override
    public void onCancel() {
        stop(null);
    }

    @Override
    public void onCancel(SipMessage cancel) {
        stop(reasonOf(cancel));
    }

    private void stop(@Nullable String reason) {
        if (!cancel(reason)) {
            settleUpdate(false);
            server.respond(487, "Request Terminated");
        }
    }

    private void settleUpdate(boolean accepted) {
        Dialog dialog = passage.dialog();
        if (updateNanos != CallerUpdates.NEVER && dialog != null && dialog.updates != null) {
            dialog.updates.onAnswer(updateNanos, accepted);
        }
    }

    @Override
    protected Peer upstream() {
        return server.path();
    }
}
