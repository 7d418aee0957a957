package esrp.proxy.transaction;

import esrp.codec.sip.Header;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;

/** RFC 6026 Figure 5. {@link Finished} stands in for the object once it is Accepted or Completed. */
final class InviteClientTransaction extends ClientTransaction {
    private enum State {
        CALLING,
        PROCEEDING,
        ACCEPTED,
        COMPLETED,
        TERMINATED
    }

    private final Dispatch dispatch;
    private State state = State.CALLING;
    private boolean cancelled;

    InviteClientTransaction(Transactions table, long branch, Peer peer, ByteBuf request, Dispatch owner) {
        super(table, branch, peer, request, owner);
        this.dispatch = owner;
    }

    @Override
    void onResponse(SipMessage response) {
        if (response.status() < 200) {
            proceed(response.status());
        } else if (response.status() < 300) {
            state = State.ACCEPTED;
            table.finished.keepAcceptedUpstream(key, response, dispatch.upstream());
            destroy();
        } else {
            state = State.COMPLETED;
            acknowledge(response);
            destroy();
        }
        passUp(response);
    }

    private void proceed(int status) {
        boolean first = state == State.CALLING;
        state = State.PROCEEDING;
        if (!cancelled) {
            waitFor(dispatch.timerC(status));
        } else if (first) {
            sendCancel();
        }
    }

    @Override
    void onTransportError() {
        if (state == State.CALLING) {
            state = State.TERMINATED;
            fail(true);
        }
    }

    @Override
    void onTimeout() {
        // RFC 3261 §16.8: Timer C cancels a branch that is ringing. Its 487 is no answer for the caller.
        if (state == State.PROCEEDING && !cancelled) {
            cancel();
            reportFailure(false);
        } else {
            state = State.TERMINATED;
            fail(false);
        }
    }

    @Override
    long nextInterval(long timerA) {
        return 2 * timerA;
    }

    // RFC 3261 §9.1: a CANCEL waits until this branch has seen a provisional response.
    @Override
    void cancel() {
        if (!cancelled && state == State.PROCEEDING) {
            sendCancel();
        }
        cancelled = true;
    }

    private void sendCancel() {
        SipMessage invite = request();
        ByteBuf cancel = follower("CANCEL", invite, invite);
        new NonInviteClientTransaction(table, Transactions.cancelKey(key), peer, cancel, null).start();
        waitFor(SipTimes.TIMEOUT);
    }

    private void acknowledge(SipMessage refusal) {
        ByteBuf ack = follower("ACK", request(), refusal);
        if (!peer.transport().isStream()) {
            table.finished.keepAcknowledged(key, ack, peer);
        }
        table.lane.network().send(ack, peer, Network.NO_TICKET);
    }

    // RFC 3261 §9.1 and §17.1.1.3.
    private ByteBuf follower(String method, SipMessage invite, SipMessage toSource) {
        SipWriter out = table.lane.compose();
        out.text(method).text(" ").bytes(invite.requestUri()).text(" SIP/2.0").endLine();
        out.copyLine(invite, invite.first(Header.VIA))
                .copy(invite, Header.ROUTE)
                .header("Max-Forwards", "70");
        out.copy(invite, Header.FROM).copy(toSource, Header.TO).copy(invite, Header.CALL_ID);
        return out.text("CSeq: ")
                .number(invite.cseq())
                .text(" ")
                .text(method)
                .endLine()
                .noBody()
                .buffer();
    }
}
