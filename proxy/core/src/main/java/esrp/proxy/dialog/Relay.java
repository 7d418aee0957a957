package esrp.proxy.dialog;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.proxy.transaction.Dispatch;
import esrp.proxy.transaction.ServerTransaction;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** One in-dialog request on its way: to the next hop that the other party gave and, if that fails, by its first path. */
final class Relay extends Dispatch implements ServerTransaction.CancelListener {
    private final InDialog inDialog;
    private final Passage passage;
    private final ServerTransaction server;
    private final Method method;
    private final long updateNanos;
    private boolean canFallBack;
    private boolean replaced;
    private boolean cancelled;

    /** {@code updateNanos} is when the request arrived, if it is a location update. */
    Relay(InDialog inDialog, Passage passage, ServerTransaction server, long updateNanos) {
        super(inDialog.transactions, server.request().method());
        this.inDialog = inDialog;
        this.passage = passage;
        this.server = server;
        this.method = server.request().method();
        this.updateNanos = updateNanos;
    }

    void start() {
        try {
            startOnNextHop();
        } catch (RuntimeException e) {
            onBug(e);
        }
    }

    private void startOnNextHop() {
        SipUri nextHop = passage.nextHop(network());
        if (nextHop == null) {
            startOnPath();
        } else {
            canFallBack = true;
            server.onCancel(this);
            start(nextHop, server.request().length());
        }
    }

    private void startOnPath() {
        server.onCancel(this);
        start(List.of(passage.receiver().path(network())));
    }

    private Network network() {
        return inDialog.transactions.lane().network();
    }

    @Override
    protected boolean permits(Peer peer) {
        return !server.isAnswered();
    }

    @Override
    protected ByteBuf write(Peer to, long branch) {
        // A second copy to the same address would only be refused as a repeat.
        canFallBack &= !to.equals(passage.receiver().flow);
        return inDialog.writer.write(server.request(), passage, server.source(), to, branch);
    }

    @Override
    protected void onResponse(SipMessage response, Peer from) {
        int status = response.status();
        canFallBack = false;
        if (status == 100 || replaced && status / 100 != 2) {
            return;
        }
        if (status >= 200 && (status < 300 || !server.isAnswered())) {
            settleUpdate(status < 300);
            inDialog.onFinal(passage, response);
        }
        server.relay(response);
    }

    // A slow answer is no failure: only an address that cannot be reached, or never responds, is left.
    @Override
    protected void onSilence() {}

    @Override
    protected void onFailure(boolean timedOut) {
        if (server.isAnswered()) {
            return;
        } else if (canFallBack && !cancelled) {
            replaced = true;
            new Relay(inDialog, passage, server, updateNanos).startOnPath();
            return;
        }
        settleUpdate(false);
        if (!timedOut) {
            server.respond(500, "Next Hop Unreachable");
        } else if (method == Method.INVITE) {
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
        cancelled = true;
        if (!cancel()) {
            settleUpdate(false);
            server.respond(487, "Request Terminated");
        }
    }

    private void settleUpdate(boolean accepted) {
        Dialog dialog = passage.dialog();
        if (updateNanos != Updates.NEVER && dialog != null && dialog.updates != null) {
            dialog.updates.onAnswer(updateNanos, accepted);
        }
    }

    @Override
    protected Peer upstream() {
        return server.path();
    }
}
