package esrp.proxy.dns;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.sip.SipUri;
import esrp.proxy.lane.Io;
import esrp.proxy.transport.OnEachIo;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** RFC 3263 against a real DNS server, which forwards nothing. */
class DnsmasqIT {
    private static final String ZONE = """
            host-record=a.test,127.0.0.11
            host-record=b.test,127.0.0.12
            host-record=both.test,127.0.0.13,::1
            cname=alias.test,a.test
            naptr-record=county.test,20,10,s,SIP+D2U,,_sip._udp.county.test
            naptr-record=county.test,10,10,S,SIP+D2T,,_odd._tcp.county.test
            naptr-record=county.test,30,10,s,SIPS+D2T,,_sips._tcp.county.test
            naptr-record=county.test,5,10,s,SIP+D2S,,_sip._sctp.county.test
            srv-host=_odd._tcp.county.test,b.test,5072,20,0
            srv-host=_odd._tcp.county.test,a.test,5071,10,0
            srv-host=_sip._udp.county.test,a.test,5070,10,0
            srv-host=_sips._tcp.county.test,a.test,5073,10,0
            srv-host=_sip._udp.farm.test,a.test,5070,10,75
            srv-host=_sip._udp.farm.test,b.test,5070,10,25
            srv-host=_sip._udp.farm.test,gone.test,5070,5,25
            srv-host=_sip._udp.farm.test,both.test,5070,20,100
            srv-host=_sip._udp.one.test,a.test,5070
            srv-host=_sip._tcp.one.test
            host-record=one.test,127.0.0.14
            """;

    @TempDir
    Path folder;

    private int port;
    private Process dnsmasq;

    @BeforeEach
    void startDns() throws Exception {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        serve(ZONE);
    }

    @AfterEach
    void stopDns() throws InterruptedException {
        dnsmasq.destroyForcibly().waitFor();
    }

    @OnEachIo
    void followsNaptrThenSrvThenAddresses(Io io) {
        try (Resolving proxy = new Resolving(io, port, "udp tcp")) {
            assertThat(proxy.order("sip:a@county.test", false))
                    .isEqualTo("tcp://127.0.0.11:5071 tcp://127.0.0.12:5072 udp://127.0.0.11:5070");
            assertThat(proxy.order("sip:a@county.test;transport=udp", true)).isEqualTo("udp://127.0.0.11:5070");
            assertThat(proxy.order("sip:a@one.test", true)).isEqualTo("tcp://127.0.0.11:5070 udp://127.0.0.11:5070");
            assertThat(proxy.order("sip:a@one.test:5090", false)).isEqualTo("udp://127.0.0.14:5090");
            assertThat(proxy.order("sip:a@both.test", false)).isEqualTo("udp://127.0.0.13:5060 udp://[::1]:5060");
            assertThat(proxy.order("sip:a@alias.test", false)).isEqualTo("udp://127.0.0.11:5060");
            assertThat(proxy.order("sip:a@nowhere.test", false)).isEmpty();
        }
    }

    @Test
    void tlsGoesFirstAndMustProveTheDomainNotTheSrvTarget() {
        try (Resolving proxy = new Resolving(Io.best(), port, "udp tcp tls")) {
            var peers = proxy.resolver
                    .resolve(SipUri.of("sip:a@county.test"), false)
                    .join();

            assertThat(peers).hasSize(4).first().hasToString("tls://127.0.0.11:5073");
            assertThat(peers.get(0).tlsName()).isEqualTo("county.test");
        }
    }

    @Test
    void weightsShareTheCallsAndTheBackupComesLast() {
        try (Resolving proxy = new Resolving(Io.best(), port, "udp")) {
            var orders = IntStream.range(0, 4000)
                    .mapToObj(i -> proxy.order("sip:a@farm.test", false))
                    .toList();

            assertThat(orders).allMatch(order -> order.endsWith("udp://127.0.0.13:5070 udp://[::1]:5070"));
            assertThat(orders.stream()
                            .filter(order -> order.startsWith("udp://127.0.0.11"))
                            .count())
                    .isBetween(2800L, 3200L);
        }
    }

    @Test
    void aChangeShowsAfterTheTtlAndAnOutageChangesNothing() throws Exception {
        try (Resolving proxy = new Resolving(Io.best(), port, "udp")) {
            assertThat(proxy.order("sip:a@one.test", false)).isEqualTo("udp://127.0.0.11:5070");
            stopDns();
            serve(ZONE.replace("127.0.0.11", "127.0.0.21"));
            assertThat(proxy.order("sip:a@one.test", false)).isEqualTo("udp://127.0.0.11:5070");

            proxy.now.addAndGet(SECONDS.toNanos(61));
            awaitKnown(proxy, "sip:a@one.test");
            assertThat(proxy.order("sip:a@one.test", false)).isEqualTo("udp://127.0.0.21:5070");
            InetAddress ecrf = proxy.dns.hosts().resolve("b.test").get();

            stopDns();
            proxy.now.addAndGet(SECONDS.toNanos(61));
            awaitKnown(proxy, "sip:a@one.test");
            assertThat(proxy.order("sip:a@one.test", false)).isEqualTo("udp://127.0.0.21:5070");
            assertThat(proxy.dns.hosts().resolve("b.test").get()).isEqualTo(ecrf);
        }
    }

    private static void awaitKnown(Resolving proxy, String uri) throws InterruptedException {
        for (int i = 0; i < 1000 && proxy.resolver.known(SipUri.of(uri), false) == null; i++) Thread.sleep(10);
    }

    private void serve(String zone) throws Exception {
        String settings =
                "no-resolv\nno-hosts\nbind-interfaces\nlisten-address=127.0.0.1\nlocal=/test/\nlocal-ttl=60\n";
        Path file = Files.writeString(folder.resolve("dnsmasq.conf"), settings + "port=" + port + '\n' + zone);
        Path log = folder.resolve("dnsmasq.log");
        String program = Files.isExecutable(Path.of("/usr/sbin/dnsmasq")) ? "/usr/sbin/dnsmasq" : "dnsmasq";
        dnsmasq = new ProcessBuilder(program, "--no-daemon", "--conf-file=" + file)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        while (dnsmasq.isAlive()) {
            try {
                new Socket(InetAddress.getLoopbackAddress(), port).close();
                return;
            } catch (IOException notYet) {
                Thread.sleep(10);
            }
        }
        throw new IllegalStateException(Files.readString(log));
    }
}
