package esrp.proxy.transaction;

import esrp.codec.sip.SipMessage;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;

/** RFC 3261 Figure 8. {@link FinishedTransactions} stands in for the object once it is Completed, and runs Timer J. */
final class NonInviteServerTransaction extends ServerTransaction {
    private boolean completed;

    NonInviteServerTransaction(Transactions table, long key, SipMessage request, Peer source, int account) {
        super(table, key, request, source, account);
    }

    @Override
    public void send(int status, ByteBuf response) {
        if (completed) {
            response.release();
        } else if (status < 200) {
            transmitAndKeep(response);
        } else {
            completed = true;
            if (!path().transport().isStream()) table.finished.keepAnswered(key, response);
            transmit(response);
            destroy();
        }
    }

    @Override
    void onRepeat(boolean isAck) {
        retransmit();
    }

    @Override
    protected void onAlarm() {
        throw new IllegalStateException("Trying and Proceeding have no timer");
    }

    @Override
    public boolean isAnswered() {
        return completed;
    }
}
