package esrp.lost.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.dns.DefaultDnsRawRecord;
import io.netty.handler.codec.dns.DnsRecord;
import io.netty.handler.codec.dns.DnsRecordType;
import java.util.List;
import org.junit.jupiter.api.Test;

class NaptrLocatorTest {
    @Test
    void givesTheLostUrlsInTheirOrder() {
        List<DnsRecord> records = List.of(
                naptr(200, "u", "LoST:http", "!.*!http://b.test/lost!"),
                naptr(100, "U", "lost:https", "!.*!https://a.test/lost!"),
                naptr(10, "u", "LIS:HELD", "!.*!https://lis.test/!"),
                naptr(10, "u"));

        assertThat(NaptrLocator.urls(records)).containsExactly("https://a.test/lost", "http://b.test/lost");
    }

    private static DnsRecord naptr(int order, String... texts) {
        ByteBuf data = Unpooled.buffer().writeShort(order).writeShort(10);
        for (String text : texts) data.writeByte(text.length()).writeCharSequence(text, UTF_8);
        return new DefaultDnsRawRecord("ecrf.test", DnsRecordType.NAPTR, 60, data);
    }
}
