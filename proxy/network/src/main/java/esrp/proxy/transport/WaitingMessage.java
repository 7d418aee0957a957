package esrp.proxy.transport;

import esrp.proxy.wire.Network;
import io.netty.buffer.ByteBuf;

/** A message, which this owns, on its way to a connection that is another lane's or is not yet open. */
record WaitingMessage(ByteBuf message, long ticket, LaneNetwork sender, Connection connection) {
    boolean hasTicket() {
        return ticket != Network.NO_TICKET;
    }

    void write() {
        connection.write(message, ticket, sender);
    }

    void fail() {
        sender.fail(message, connection.peer().transport(), ticket);
    }
}
