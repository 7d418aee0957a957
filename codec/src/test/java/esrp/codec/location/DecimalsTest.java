package esrp.codec.location;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalsTest {
    private static double parse(String text) {
        return Decimals.parse(text, 0, text.length());
    }

    @Test
    void agreesWithTheJdkToTheLastBit() {
        Random random = new Random(754);
        for (int round = 0; round < 100_000; round++) {
            long digits = random.nextLong() >> random.nextInt(round % 2 == 0 ? 12 : 60);
            String text = BigDecimal.valueOf(digits, random.nextInt(25)).toPlainString();
            if (parse(text) != Double.parseDouble(text)) {
                assertThat(parse(text)).as(text).isEqualTo(Double.parseDouble(text));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "9007199254741001", "9007199254741003", "4503599627370600.5", "4503599627370601.5",
                        "63.999999999999996",
                "+.5", "5.", "007", "1e3", "-2.5E-3"
            })
    void readsTiesAndRareSpellings(String text) {
        assertThat(parse(text)).isEqualTo(Double.parseDouble(text));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-", ".", "1.2.3", "1e", "e1", "NaN", "Infinity", "1e999", "0x10", "1d", "1 ", "--1"})
    void refusesWhatIsNoFiniteDecimal(String text) {
        assertThat(parse(text)).isNaN();
    }
}
