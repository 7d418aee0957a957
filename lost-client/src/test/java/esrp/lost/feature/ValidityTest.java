package esrp.lost.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValidityTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2030-01-31T06:00:00.000Z   | 2030-01-31T06:00:00Z
            2030-01-31T00:00:00-06:00  | 2030-01-31T06:00:00Z
            2030/01/31 06:00:00+00     | 2030-01-31T06:00:00Z
            2030-01-31 06:00           | 2030-01-31T06:00:00Z
            20300131                   | 2030-01-31T00:00:00Z
            1896069600000              | 2030-01-31T06:00:00Z
            1/31/2030 12:30:00 AM      | 2030-01-31T00:30:00Z
            31.01.2030                 | 2030-01-31T00:00:00Z
            01/02/2020                 | 2020-01-02T00:00:00Z
            """)
    void aDateIsReadAsGisProgramsWriteIt(String written, Instant moment) {
        assertThat(expiring(written).holds(moment.toEpochMilli() - 1)).isTrue();
        assertThat(expiring(written).holds(moment.toEpochMilli())).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " ", "<Null>", "1899-12-30T00:00:00Z", "0000/00/00"})
    void aDateThatWasNeverSetEndsNothing(String written) {
        assertThat(expiring(written)).isEqualTo(Validity.ALWAYS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"01/02/2030", "soon", "2030-13-01", "1/31/30"})
    void anUnclearDateIsNotGuessed(String written) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> expiring(written))
                .withMessageContaining("Expire is \"" + written);
    }

    private static Validity expiring(String date) {
        var layer = new Feature.Layer("map", "areas", true);
        var feature = new Feature(layer, 1, Map.of("expire", date), null, List.of(), List.of());
        return Validity.of(feature, Instant.parse("2026-06-01T00:00:00Z").toEpochMilli());
    }
}
