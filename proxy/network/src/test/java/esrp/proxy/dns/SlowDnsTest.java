package esrp.proxy.dns;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.lane.Io;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SlowDnsTest {
    private static final int A = 1;

    @AutoClose
    private final DatagramSocket server = new DatagramSocket(0, InetAddress.getLoopbackAddress());

    @AutoClose("shutdownNow")
    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(2);

    SlowDnsTest() throws IOException {}

    @Test
    void anAnswerThatTakesLongerThanOneTryIsUsed() {
        assertThat(resolve(600, type -> true)).isEqualTo("udp://127.0.0.7:5060");
    }

    @Test
    void aServerThatIgnoresAllButAddressQuestionsStillGivesTheAddress() {
        assertThat(resolve(0, type -> type == A)).isEqualTo("udp://127.0.0.7:5060");
    }

    private String resolve(long delayMillis, Predicate<Integer> answers) {
        threads.submit(() -> serve(delayMillis, answers));
        try (Resolving proxy = new Resolving(Io.best(), server.getLocalPort(), "udp")) {
            return proxy.order("sip:a@psap.test", false);
        }
    }

    private boolean serve(long delayMillis, Predicate<Integer> answers) throws IOException {
        while (!server.isClosed()) {
            DatagramPacket query = new DatagramPacket(new byte[512], 512);
            server.receive(query);
            int end = 12;
            while (query.getData()[end] != 0) end += query.getData()[end] + 1;
            int type = query.getData()[end + 2];
            ByteBuffer reply = ByteBuffer.allocate(512).put(query.getData(), 0, end + 5);
            reply.putShort(2, (short) 0x8180)
                    .putShort(6, (short) (type == A ? 1 : 0))
                    .putInt(8, 0);
            if (type == A) reply.put(HexFormat.of().parseHex("c00c000100010000003c00047f000007"));
            DatagramPacket packet = new DatagramPacket(reply.array(), reply.position(), query.getSocketAddress());
            if (answers.test(type)) threads.schedule(() -> send(packet), delayMillis, TimeUnit.MILLISECONDS);
        }
        return true;
    }

    private boolean send(DatagramPacket packet) throws IOException {
        server.send(packet);
        return true;
    }
}
