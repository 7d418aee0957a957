package esrp.proxy.demo.parts;

import java.util.function.Consumer;

/** The way to one peer: a connection, or an address to send datagrams to. */
record Flow(String transport, Consumer<byte[]> sender) {
    boolean tcp() {
        return !transport.equals("udp");
    }

    void send(byte[] message) {
        sender.accept(message);
    }
}
