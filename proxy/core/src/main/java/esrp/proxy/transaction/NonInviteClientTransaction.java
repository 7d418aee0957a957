package esrp.proxy.transaction;

import esrp.codec.sip.SipMessage;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** RFC 3261 Figure 6. Completed only absorbs responses, as having no transaction does, so it needs no Timer K. */
final class NonInviteClientTransaction extends ClientTransaction {
    private boolean proceeding;

    NonInviteClientTransaction(Transactions table, long key, Peer peer, ByteBuf request, @Nullable Dispatch owner) {
        super(table, key, peer, request, owner);
    }

    @Override
    void onResponse(SipMessage response) {
        if (response.status() < 200) {
            proceeding = true;
        } else {
            destroy();
        }
        passUp(response);
    }

    @Override
    void onTransportError() {
        fail(true);
    }

    @Override
    long nextInterval(long timerE) {
        return proceeding ? SipTimes.T2 : Math.min(2 * timerE, SipTimes.T2);
    }

    // A response to a request that was read may still come, on a connection that the peer opens (RFC 3261 §18.2.2).
    @Override
    void onPathLost() {
        if (!peer.transport().isStream()) fail(true);
    }
}
