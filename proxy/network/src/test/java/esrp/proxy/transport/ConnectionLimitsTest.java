package esrp.proxy.transport;

import static esrp.proxy.transport.Station.REFUSAL;
import static esrp.proxy.transport.Station.assertEchoed;
import static esrp.proxy.transport.Station.eventually;
import static esrp.proxy.transport.Station.message;
import static esrp.proxy.transport.Station.read;
import static esrp.proxy.transport.Station.write;
import static esrp.proxy.transport.TcpTest.TCP;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.lane.Io;
import esrp.proxy.wire.Peer;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectionLimitsTest {
    private static final String HEAD = "MESSAGE sip:a@127.0.0.1 SIP/2.0\r\nCall-ID: a\r\nContent-Length: ";

    @Test
    void anOversizedMessageIsRefusedBeforeItsBodyComes() throws Exception {
        try (Station station = new Station(Io.best(), 2, TCP);
                Socket caller = station.connect()) {
            write(caller, HEAD + "3000000\r\n\r\n");

            assertThat(read(caller, 1000)).isEqualTo(REFUSAL);
            assertThat(station.closed("too_large")).isEqualTo(1);
        }
    }

    @Test
    void anOversizedMessageDoesNotCostOtherCallsTheirConnection() throws Exception {
        try (Station station = new Station(Io.best(), 1, TCP);
                Socket trunk = station.connect()) {
            assertEchoed(trunk);
            station.hold(station.next().source());

            write(trunk, message("big", 300_000));

            assertThat(read(trunk, REFUSAL.length())).isEqualTo(REFUSAL);
            assertEchoed(trunk);
        }
    }

    @Test
    void aHeadWithAnUnreadableLengthIsAnsweredAndThenTheConnectionCloses() throws Exception {
        try (Station station = new Station(Io.best(), 1, TCP);
                Socket caller = station.connect()) {
            write(caller, HEAD + "many\r\n\r\n" + message("lost", 0));

            assertThat(read(caller, 1000)).isEqualTo(HEAD + "many\r\n\r\n");
            assertThat(station.closed("bad_length")).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @CsvSource({"connections, total_limit", "connections-per-source, source_limit"})
    void theIdlestConnectionMakesRoomButNeverOneThatCarriesACall(String limit, String reason) throws Exception {
        try (Station station = new Station(Io.best(), 2, TCP + "limits: {" + limit + ": 3}");
                Socket inCall = station.connect();
                Socket recent = station.connect();
                Socket idle = station.connect()) {
            for (Socket socket : List.of(inCall, idle, recent)) assertEchoed(socket);
            station.hold(station.next().source());
            station.next();
            station.hold(station.next().source());

            try (Socket newcomer = station.connect()) {
                assertEchoed(newcomer);
                assertThat(read(idle, 1)).isEmpty();
                station.hold(station.next().source());
                try (Socket oneTooMany = station.connect()) {
                    assertThat(read(oneTooMany, 1)).isEmpty();
                }
                for (Socket socket : List.of(inCall, recent, newcomer)) assertEchoed(socket);
                assertThat(station.closed(reason)).isEqualTo(2);
            }
        }
    }

    @Test
    void stalledMessagesShareABoundedMemoryAndACallStillGetsThrough() throws Exception {
        List<Socket> stalled = new ArrayList<>();
        try (Station station = new Station(Io.best(), 1, TCP)) {
            String unfinished = message("stalled", 250_000).substring(0, 240_000);
            for (int i = 0; i < 260; i++) {
                stalled.add(station.connect());
                write(stalled.get(i), unfinished);
            }

            eventually(() -> station.closed("memory_limit") >= 40);
            assertThat(station.gauge("buffered.bytes")).isLessThan(50 << 20);
            try (Socket caller = station.connect()) {
                assertEchoed(caller);
            }
        } finally {
            for (Socket socket : stalled) socket.close();
        }
    }

    @Test
    void aPeerThatReadsNothingIsCutOff() throws Exception {
        try (Station station = new Station(Io.best(), 1, TCP);
                Socket deaf = station.connect()) {
            assertEchoed(deaf);
            Peer peer = station.next().source();
            String message = message("a", 200_000);

            for (int i = 0; i < 400 && station.<Boolean>ask(0, network -> network.isConnected(peer)); i++) {
                station.send(0, message, peer, 0);
            }

            eventually(() -> station.closed("not_reading") == 1 && station.gauge("buffered.bytes") == 0);
        }
    }

    @Test
    void aSlowPeerWithACallKeepsItsConnectionWhileWhatDoesNotFitFails() throws Exception {
        try (Station station = new Station(Io.best(), 1, TCP);
                Socket slow = station.connect()) {
            assertEchoed(slow);
            Peer peer = station.next().source();
            station.ask(0, network -> {
                network.hold(peer);
                return true;
            });
            String message = message("a", 200_000);

            for (int ticket = 1; ticket <= 200; ticket++) station.send(0, message, peer, ticket);

            eventually(() -> station.failed.contains(200L));
            assertThat(station.failed).doesNotContain(1L);
            assertThat(station.<Boolean>ask(0, network -> network.isConnected(peer)))
                    .isTrue();
            assertThat(slow.getInputStream().readNBytes(message.length())).hasSize(message.length());
        }
    }
}
