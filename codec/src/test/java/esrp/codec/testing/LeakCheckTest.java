package esrp.codec.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import org.junit.jupiter.api.Test;

class LeakCheckTest {
    @Test
    void findsABufferThatNobodyReleased() {
        ByteBufAllocator.DEFAULT.directBuffer(1);

        List<String> leaks = List.of();
        for (int round = 0; round < 20 && leaks.isEmpty(); round++) leaks = LeakCheck.collect();

        assertThat(leaks).hasSize(1);
    }
}
