package esrp.proxy.dns;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.sip.SipUri;
import esrp.proxy.lane.Io;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SipResolverTest {
    private final DatagramSocket silentDns = new DatagramSocket(0, InetAddress.getLoopbackAddress());

    SipResolverTest() throws IOException {}

    @ParameterizedTest
    @CsvSource(textBlock = """
            # listeners, tls.required, URI, large, transport:port in order
            udp tcp,     false, sip:a@127.0.0.9,                    false, udp:5060
            udp tcp,     false, sip:a@127.0.0.9:5080,               true,  tcp:5080 udp:5080
            udp,         false, sip:a@127.0.0.9,                    true,  udp:5060
            tcp,         false, sip:a@127.0.0.9,                    false, tcp:5060
            udp tcp tls, false, sip:a@127.0.0.9;transport=UDP,      true,  udp:5060
            udp tcp tls, false, sip:a@127.0.0.9;transport=tcp,      false, tcp:5060
            udp,         false, sip:a@127.0.0.9;transport=tcp,      false, udp:5060
            udp tcp,     false, sip:a@127.0.0.9;transport=sctp,     false, udp:5060
            udp tcp tls, false, sip:a@127.0.0.9,                    true,  tls:5061 tcp:5060 udp:5060
            udp tcp tls, false, sip:a@127.0.0.9:5060,               false, tls:5061 udp:5060
            udp tcp tls, false, sip:a@127.0.0.9:5080,               false, tls:5080 udp:5080
            udp tcp tls, false, sip:a@127.0.0.9:5061;transport=tls, false, tls:5061 tcp:5060 udp:5060
            udp tcp tls, false, sips:a@127.0.0.9;transport=tcp,     false, tls:5061 tcp:5060 udp:5060
            udp tcp tls, true,  sip:a@127.0.0.9,                    true,  tls:5061
            udp tcp tls, true,  sips:a@127.0.0.9:5081,              true,  tls:5081
            udp tcp tls, true,  sip:a@127.0.0.9;transport=tcp,      false, tls:5061
            udp tcp tls, true,  sip:a@127.0.0.9:5080;transport=udp, false, tls:5080
            udp tcp,     false, sip:a@no.test:5080;maddr=127.0.0.9, false, udp:5080
            """)
    void choosesTransports(String listeners, boolean tlsRequired, String uri, boolean large, String expected) {
        try (Resolving proxy = new Resolving(Io.best(), silentDns.getLocalPort(), listeners)) {
            proxy.resolver.reload(tlsRequired);

            assertThat(proxy.resolver.known(SipUri.of(uri), large))
                    .isSameAs(proxy.resolver.known(SipUri.of(uri), large))
                    .map(peer -> peer.transport().token() + ':' + peer.port())
                    .containsExactly(expected.split(" "));
        }
    }

    @Test
    void literalsAndTheHostsFileNeedNoDns() {
        try (Resolving proxy = new Resolving(Io.best(), silentDns.getLocalPort(), "udp")) {
            assertThat(proxy.resolver.known(SipUri.of("sip:a@[::1]:5080"), false))
                    .hasToString("[udp://[::1]:5080]");
            assertThat(proxy.resolver.known(SipUri.of("sip:a@localhost"), false))
                    .first()
                    .hasToString("udp://127.0.0.1:5060");
        }
    }

    @Test
    void silenceOrAnImpossibleNameGivesNoPeers() {
        try (Resolving proxy = new Resolving(Io.best(), silentDns.getLocalPort(), "udp")) {
            assertThat(proxy.resolver.known(SipUri.of("sip:a@psap.test"), false))
                    .isNull();
            assertThat(proxy.order("sip:a@psap.test", false)).isEmpty();
            assertThat(proxy.order("sip:a@" + "x".repeat(300) + "..test", false))
                    .isEmpty();
        }
    }

    @AfterEach
    void closeDns() {
        silentDns.close();
    }
}
