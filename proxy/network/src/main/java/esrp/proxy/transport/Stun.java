package esrp.proxy.transport;

import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;

/** As much of a STUN server as RFC 5626 §8 asks for on a SIP port: it tells a sender the address that it is seen at. */
final class Stun {
    private static final int HEADER_BYTES = 20;
    private static final int LENGTH = 2;

    /** Where the magic cookie is. The transaction's identifier follows it. */
    private static final int COOKIE = 4;

    private static final int MAGIC = 0x2112A442;
    private static final int BINDING_REQUEST = 0x0001;
    private static final int BINDING_SUCCESS = 0x0101;
    private static final int XOR_MAPPED_ADDRESS = 0x0020;

    private Stun() {}

    static boolean isMessage(ByteBuf datagram) {
        int at = datagram.readerIndex();
        return datagram.readableBytes() >= HEADER_BYTES
                && datagram.getUnsignedByte(at) <= 1
                && datagram.getInt(at + COOKIE) == MAGIC
                && datagram.getUnsignedShort(at + LENGTH) == datagram.readableBytes() - HEADER_BYTES;
    }

    /** Borrows a message. Indications and responses get no answer. */
    static void answer(ByteBuf message, Peer sender, Network network) {
        if (message.getUnsignedShort(message.readerIndex()) != BINDING_REQUEST) return;
        int mask = message.readerIndex() + COOKIE;
        byte[] ip = sender.address().getAddress().getAddress();
        // RFC 5389 §15.2: the address is masked by the cookie and the identifier, so that no NAT rewrites it.
        for (int i = 0; i < ip.length; i++) ip[i] ^= message.getByte(mask + i);
        ByteBuf out = network.allocate(HEADER_BYTES + 8 + ip.length);
        out.writeShort(BINDING_SUCCESS).writeShort(8 + ip.length).writeBytes(message, mask, HEADER_BYTES - COOKIE);
        out.writeShort(XOR_MAPPED_ADDRESS).writeShort(4 + ip.length).writeShort(ip.length == 4 ? 1 : 2);
        network.send(out.writeShort(sender.port() ^ MAGIC >>> 16).writeBytes(ip), sender, Network.NO_TICKET);
    }
}
