package esrp.proxy.demo.parts;

import java.util.function.Consumer;

/** The way to one peer: a connection, or an address to send datagrams to. */
record Path(boolean tcp, Consumer<byte[]> sender) {
    void send(byte[] message) {
        sender.accept(message);
    }

    String transport() {
        return tcp ? "tcp" : "udp";
    }
}
