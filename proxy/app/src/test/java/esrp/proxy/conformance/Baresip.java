package esrp.proxy.conformance;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The baresip softphone, with a tone for a microphone. */
final class Baresip {
    private static final String CONFIG = """
            sip_listen %s:0
            net_interface %<s
            dns_server 127.0.0.1:%d
            audio_source ausine,440
            ausrc_srate 48000
            ausrc_channels 2
            audio_player aubridge,nowhere
            audio_alert aubridge,nowhere
            module_path /usr/lib/baresip/modules
            module g711.so
            module ausine.so
            module aubridge.so
            module_tmp account.so
            module_app menu.so
            """;

    private Baresip() {}

    /** The command that dials 911 from this address. */
    static List<Object> dialling911(Neighbours around, String address, String account) throws IOException {
        // It needs no DNS, and is given a server that is the test's own, so that it does not look for the system's.
        DatagramSocket dns = around.add(new DatagramSocket(0, InetAddress.getLoopbackAddress()));
        Path config = around.file("config", CONFIG.formatted(address, dns.getLocalPort()));
        Files.writeString(config.resolveSibling("accounts"), account + ";regint=0\n");
        return List.of("baresip", "-4", "-f", config.getParent(), "-e", "/dial 911");
    }

    /** The SDP of an answer that takes G.711 at this loopback port. */
    static String answer(int audioPort) {
        return "v=0\no=- 1 1 IN IP4 127.0.0.1\ns=-\nc=IN IP4 127.0.0.1\nt=0 0\nm=audio %d RTP/AVP 0\na=rtcp:%<d\n"
                .formatted(audioPort)
                .replace("\n", "\r\n");
    }
}
