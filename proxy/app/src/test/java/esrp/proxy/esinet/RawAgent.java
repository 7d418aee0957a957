package esrp.proxy.esinet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;

/** A UDP socket for SIP that no decent user agent would send. */
final class RawAgent implements AutoCloseable {

    private final DatagramSocket socket;
    private final InetSocketAddress proxy;

    RawAgent(String host, InetSocketAddress proxy) throws IOException {
        this.socket = new DatagramSocket(new InetSocketAddress(host, 0));
        this.proxy = proxy;
        socket.setSoTimeout(20_000);
    }

    /** Sends a request of this Call-ID with no body. {@code more} is header lines. */
    void send(String method, String uri, String callId, int sequence, String to, String more) throws IOException {
        String own = socket.getLocalAddress().getHostAddress() + ":" + socket.getLocalPort();
        send(method + " " + uri + " SIP/2.0\r\nVia: SIP/2.0/UDP " + own + ";branch=z9hG4bK" + method + callId
                + "\r\nMax-Forwards: 70\r\nFrom: <sip:+15125550100@caller.example>;tag=1\r\nTo: " + to
                + "\r\nCall-ID: " + callId + "\r\nCSeq: " + sequence + " " + method + "\r\nContact: <sip:" + own
                + ">\r\n" + more + "Content-Length: 0\r\n\r\n");
    }

    void send(String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        socket.send(new DatagramPacket(bytes, bytes.length, proxy));
    }

    /** The next final response to a request of this method. */
    String answerTo(String method) throws IOException {
        while (true) {
            DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
            socket.receive(packet);
            String text = new String(packet.getData(), 0, packet.getLength(), UTF_8);
            if (text.matches("(?s)SIP/2.0 [2-6].*") && text.contains(" " + method + "\r\n")) return text;
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
