package esrp.proxy.transport;

import static esrp.proxy.transport.Station.assertEchoed;
import static esrp.proxy.transport.Station.message;
import static esrp.proxy.transport.Station.read;
import static esrp.proxy.transport.Station.write;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.lane.Io;
import java.net.Socket;
import org.junit.jupiter.api.Test;

/** It waits out the real ten seconds. */
class StalledConnectionsIT {
    @Test
    void aTrickledMessageIsCutOffButABusyOrIdleConnectionIsNot() throws Exception {
        try (Station station = new Station(Io.best(), 1, TcpTest.TCP);
                Socket busy = station.connect();
                Socket idle = station.connect();
                Socket trickling = station.connect()) {
            String message = message("a", 100);
            write(busy, message.substring(0, 10));
            long start = System.nanoTime();
            for (int sent = 0; sent < 16; sent++) {
                write(trickling, message.substring(sent, sent + 1));
                write(busy, message.substring(10) + message.substring(0, 10));
                assertThat(read(busy, message.length())).isEqualTo(message);
                Thread.sleep(400);
            }

            assertThat(read(trickling, 1)).isEmpty();
            assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(10_000_000_000L);
            assertThat(station.closed("unfinished")).isEqualTo(1);
            write(busy, message.substring(10));
            assertThat(read(busy, message.length())).isEqualTo(message);
            assertEchoed(idle);
        }
    }
}
