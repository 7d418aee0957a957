package esrp.proxy.transaction;

import esrp.codec.sip.SipMessage;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;

/** The ACK of a 2xx has no transaction (RFC 3261 §13.2.2.4). This waits briefly to hear that it could not be sent. */
final class AckTransmission extends ClientTransaction {
    AckTransmission(Transactions table, long branch, Peer peer, ByteBuf ack, Dispatch owner) {
        super(table, branch, peer, ack, owner);
    }

    @Override
    void start() {
        register();
        send();
        waitFor(SipTimes.SILENCE);
    }

    @Override
    void onResponse(SipMessage response) {}

    @Override
    void onTransportError() {
        fail(true);
    }

    @Override
    void onPathLost() {}

    @Override
    void onTimeout() {
        destroy();
    }
}
