package esrp.lost.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpiryTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2031-04-04T12:17:39Z          | 2031-04-04T12:17:39Z
            2031-04-04T12:17:39.33+03:00  | 2031-04-04T09:17:39.330Z
            2031-04-04T12:17:39+02:0      | 2031-04-04T10:17:39Z
            2031-04-04T12:17:39-0530      | 2031-04-04T17:47:39Z
            2031-04-04 12:17:39+00:00     | 2031-04-04T12:17:39Z
            2031-04-04t12:17:39.1234567   | 2031-04-04T12:17:39.123Z
            2031-04-04T24:00:00Z          | 2031-04-05T00:00:00Z
            2031-04-04                    | 2031-04-04T00:00:00Z
            Fri, 4 Apr 2031 12:17:39 GMT  | 2031-04-04T12:17:39Z
            2031-02-30T00:00:00Z          | 1970-01-01T00:00:00Z
            soon                          | 1970-01-01T00:00:00Z
            """)
    void readsDatesAsServersSpellThemAndTakesOthersAsPast(String text, Instant expected) {
        assertThat(Instant.ofEpochMilli(Expiry.parse(text))).isEqualTo(expected);
    }
}
