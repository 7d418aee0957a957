package esrp.proxy.server;

import io.netty.util.NetUtil;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Set;

/** Plays both the caller and the PSAP of a warm-up call, from one loopback socket. */
final class Rehearsal implements AutoCloseable {
    private static final int PATIENCE_MILLIS = 6000;
    private static final Set<String> ECHOED = Set.of("Via", "Record-Route", "From", "To", "Call-ID", "CSeq");

    private static final String BODY = """
            --part
            Content-Type: application/sdp

            v=0
            o=- 1 1 IN IP4 127.0.0.1
            s=-
            c=IN IP4 127.0.0.1
            t=0 0
            m=audio 9 RTP/AVP 0

            --part
            Content-Type: application/pidf+xml
            Content-ID: <place@warm-up.invalid>

            <?xml version="1.0" encoding="UTF-8"?>
            <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
                xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" xmlns:gml="http://www.opengis.net/gml"
                xmlns:gs="http://www.opengis.net/pidflo/1.0" entity="pres:caller@warm-up.invalid">
              <dm:device id="phone"><gp:geopriv>
                <gp:location-info>%s</gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method>
              </gp:geopriv></dm:device>
            </presence>
            --part--
            """.replace("\n", "\r\n");

    private static final String CIRCLE =
            "<gs:Circle srsName=\"urn:ogc:def:crs:EPSG::4326\"><gml:pos>10.%d 20.5</gml:pos>"
                    + "<gs:radius uom=\"urn:ogc:def:uom:EPSG::9001\">35</gs:radius></gs:Circle>";
    private static final String CIVIC = "<civicAddress xmlns=\"urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr\">"
            + "<country>AQ</country><HNO>%d</HNO></civicAddress>";

    private final DatagramSocket socket = new DatagramSocket(new InetSocketAddress(NetUtil.LOCALHOST4, 0));
    private final DatagramPacket received = new DatagramPacket(new byte[8192], 8192);
    private final String address = "127.0.0.1:" + socket.getLocalPort();
    private final String contact = "Contact: <sip:party@" + address + ">\r\n";

    Rehearsal() throws SocketException {
        socket.setSoTimeout(PATIENCE_MILLIS);
    }

    String psapUri() {
        return "sip:psap@" + address + ";transport=udp";
    }

    /** One whole call. Most hit the cache; a few ask the ECRF, and a few have a reference or no location. */
    void call(int serial, InetSocketAddress proxy, URI lis) throws IOException {
        if (!socket.isConnected()) socket.connect(proxy);
        String body = BODY.replace("%s", (serial % 64 == 1 ? CIVIC : CIRCLE).replace("%d", Integer.toString(serial)));
        String content = switch (serial % 64) {
            case 2 -> "Geolocation: <" + lis + ">\r\n";
            case 3 -> "";
            default -> "Geolocation: <cid:place@warm-up.invalid>\r\nContent-Type: multipart/mixed;boundary=part\r\n";
        };
        send(request("INVITE", serial) + contact + content, content.contains("cid:") ? body : "");
        String routes = answerUntilAccepted("INVITE");
        send(request("ACK", serial) + routes, "");
        send(request("BYE", serial) + routes, "");
        answerUntilAccepted("BYE");
    }

    /** An INVITE that comes and goes by TCP, to the default route, and is left unanswered. */
    void callByTcp(InetSocketAddress proxy, ServerSocket defaultRoute) throws IOException {
        defaultRoute.setSoTimeout(PATIENCE_MILLIS);
        String invite = request("INVITE", -1).replace("/UDP", "/TCP") + contact + "Route: <" + tcpUri(defaultRoute)
                + ";lr>\r\n";
        try (Socket caller = new Socket(proxy.getAddress(), proxy.getPort())) {
            caller.getOutputStream()
                    .write((invite + "Content-Length: 0\r\n\r\n").getBytes(StandardCharsets.ISO_8859_1));
            try (Socket psap = defaultRoute.accept()) {
                psap.setSoTimeout(PATIENCE_MILLIS);
                BufferedReader lines =
                        new BufferedReader(new InputStreamReader(psap.getInputStream(), StandardCharsets.ISO_8859_1));
                String line = "";
                while (line != null && !line.startsWith("INVITE")) line = lines.readLine();
            }
        }
    }

    static String tcpUri(ServerSocket socket) {
        return "sip:psap@127.0.0.1:" + socket.getLocalPort() + ";transport=tcp";
    }

    @Override
    public void close() {
        socket.close();
    }

    private String request(String method, int serial) {
        boolean first = method.equals("INVITE");
        return method + (first ? " urn:service:sos" : " sip:party@" + address) + " SIP/2.0\r\n"
                + "Via: SIP/2.0/UDP " + address + ";rport;branch=z9hG4bK" + method + serial + "\r\n"
                + "Max-Forwards: 70\r\nFrom: <sip:+15555550100@warm-up.invalid>;tag=caller\r\n"
                + "To: <urn:service:sos>" + (first ? "" : ";tag=psap") + "\r\n"
                + "Call-ID: " + serial + "@warm-up.invalid\r\n"
                + "CSeq: " + (method.equals("BYE") ? "2 " : "1 ") + method + "\r\n";
    }

    /** Answers as the PSAP until the caller's request has its 200, and gives the dialog's Route headers. */
    private String answerUntilAccepted(String method) throws IOException {
        while (true) {
            socket.receive(received);
            String message = new String(received.getData(), 0, received.getLength(), StandardCharsets.ISO_8859_1);
            if (message.startsWith("SIP/2.0 200") && message.contains(" " + method + "\r\n")) {
                return headers(message, Set.of("Record-Route")).replace("Record-Route:", "Route:");
            }
            if (message.startsWith("SIP/") || message.startsWith("ACK")) continue;
            String echo = headers(message, ECHOED).replace("sos>\r\n", "sos>;tag=psap\r\n") + contact;
            if (message.startsWith("INVITE")) send("SIP/2.0 180 Ringing\r\n" + echo, "");
            send("SIP/2.0 200 OK\r\n" + echo, "");
        }
    }

    private static String headers(String message, Set<String> names) {
        StringBuilder found = new StringBuilder();
        int start = message.indexOf('\n') + 1;
        while (message.charAt(start) != '\r') {
            int end = message.indexOf('\n', start) + 1;
            if (names.contains(message.substring(start, message.indexOf(':', start))))
                found.append(message, start, end);
            start = end;
        }
        return found.toString();
    }

    private void send(String head, String body) throws IOException {
        byte[] bytes =
                (head + "Content-Length: " + body.length() + "\r\n\r\n" + body).getBytes(StandardCharsets.ISO_8859_1);
        socket.send(new DatagramPacket(bytes, bytes.length));
    }
}
