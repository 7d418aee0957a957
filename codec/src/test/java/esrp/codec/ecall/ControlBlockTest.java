package esrp.codec.ecall;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControlBlockTest {
    private static ByteBuf block(String content) {
        return Unpooled.wrappedBuffer(
                ("<EmergencyCallData.Control>" + content + "</EmergencyCallData.Control>").getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource({
        "<ack received=\"true\" ref=\"a@b\"/>, true",
        "<ack received=\"false\"/><c:ack received = \"1\"/>, true",
        "<ack received=\"false\"/>, false",
        "<ack ref=\"true\"/>, false",
        "<!-- <ack received=\"true\"/> -->, false",
        "<request received=\"true\"/>, false"
    })
    void onlyAPositiveAckAcknowledges(String content, boolean acknowledged) {
        ByteBuf block = block(content);

        assertThat(ControlBlock.acknowledges(block, 0, block.writerIndex())).isEqualTo(acknowledged);
    }

    @Test
    void tellsWhatIsAskedForFromWhatIsOffered() {
        ByteBuf block = block("<capabilities><request action='lamp'/></capabilities><request action='send-data'/>"
                + "<ack ref='a@b' received='true'/>");

        assertThat(ControlBlock.read(block, 0, block.writerIndex()))
                .isEqualTo(new ControlBlock(
                        List.of(new ControlBlock.Ack("a@b", true)), List.of("send-data"), List.of("lamp")));
    }
}
