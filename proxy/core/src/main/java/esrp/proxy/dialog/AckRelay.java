package esrp.proxy.dialog;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.proxy.transaction.Dispatch;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;

/** The ACK of a 2xx on its way to a party that has more than one address. It moves on only after a transport error. */
final class AckRelay extends Dispatch {
    private final InDialog inDialog;
    private final Passage passage;
    private final byte[] ack;
    private final Peer source;
    private final int account;
    private final long cseq;

    AckRelay(InDialog inDialog, Passage passage, SipMessage ack, Peer source, int account) {
        super(inDialog.transactions, Method.ACK);
        this.inDialog = inDialog;
        this.passage = passage;
        this.ack = ByteBufUtil.getBytes(ack.buffer(), ack.start(), ack.length());
        this.source = source;
        this.account = account;
        this.cseq = ack.cseq();
    }

    /** Where there is doubt, a copy goes by the party's path too. A user agent ignores the second. */
    void sendTo(List<Peer> addresses) {
        Network network = inDialog.transactions.lane().network();
        start(addresses);
        Peer path = passage.receiver().path(network);
        if (!addresses.get(0).equals(path) && passage.receiver().mayMissAck(addresses.get(0), cseq)) {
            network.send(write(path, inDialog.transactions.newBranch()), path, Network.NO_TICKET);
        }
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
        return inDialog.writer.write(new SipMessage().wrap(Unpooled.wrappedBuffer(ack)), passage, source, to, branch);
    }

    @Override
    protected void onResponse(SipMessage response, Peer from) {}

    @Override
    protected void onSilence() {}

    @Override
    protected void onFailure(boolean timedOut) {}

    @Override
    protected Peer upstream() {
        return source;
    }
}
