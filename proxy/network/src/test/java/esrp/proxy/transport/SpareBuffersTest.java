package esrp.proxy.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SpareBuffersTest {
    private final SpareBuffers spares = new SpareBuffers();

    @AfterEach
    void close() {
        spares.close();
    }

    @Test
    void aBufferThatIsStillHeldIsNeverHandedOutAgain() {
        List<ByteBuf> held = new ArrayList<>();
        for (int i = 0; i < 400; i++) {
            held.add(spares.take(i % 2 == 0 ? 500 : 4_000).writeInt(i));
            spares.collect();
        }

        for (int i = 0; i < held.size(); i++) {
            assertThat(held.get(i).readInt()).isEqualTo(i);
            held.get(i).release();
        }
    }

    @Test
    void aReleasedBufferComesBackEmpty() {
        ByteBuf first = spares.take(500).writeInt(1);
        first.release();
        spares.collect();

        ByteBuf second = spares.take(500);

        assertThat(second).isSameAs(first);
        assertThat(second.readableBytes()).isZero();
        second.release();
    }
}
