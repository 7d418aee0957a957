package esrp.lost.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens no socket. */
class AllowListTest {
    private final AllowList open = AllowList.of(List.of(), List.of(address("192.0.2.1")));

    @ParameterizedTest
    @ValueSource(
            strings = {"127.8.0.1", "::1", "0.0.0.0", "::", "169.254.7.7", "fe80::1", "::ffff:127.0.0.1", "192.0.2.1"})
    void withNoEntriesLocalAddressesAreRefused(String local) {
        assertThat(open.permits("lis.example", address(local))).isFalse();
    }

    @Test
    void withNoEntriesOtherAddressesAreAllowed() {
        assertThat(open.permits("lis.example", address("10.1.2.3"))).isTrue();
        assertThat(open.permits("lis.example", address("2001:db8::1"))).isTrue();
    }

    @Test
    void entriesAreNamesWildcardsAddressesOrBlocks() {
        AllowList list = AllowList.of(List.of("LIS.example", "*.carrier.example", "198.51.100.128/25", "2001:db8::7"));
        InetAddress elsewhere = address("203.0.113.9");

        assertThat(List.of("lis.example.", "a.b.Carrier.example")).allMatch(host -> list.permits(host, elsewhere));
        assertThat(List.of("carrier.example", "xcarrier.example", "lis.example.org"))
                .noneMatch(host -> list.permits(host, elsewhere));
        assertThat(List.of("198.51.100.200", "2001:db8::7")).allMatch(ip -> list.permits("x", address(ip)));
        assertThat(List.of("198.51.100.127", "2001:db8::8")).noneMatch(ip -> list.permits("x", address(ip)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "*", "https://lis.example", "lis.example:443", "10.0.0.0/33", "10.0.0.256"})
    void aBadEntryIsNamed(String entry) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> AllowList.of(List.of(entry)))
                .withMessageContaining("'" + entry + "'");
    }

    private static InetAddress address(String literal) {
        return NetUtil.createInetAddressFromIpAddressString(literal);
    }
}
