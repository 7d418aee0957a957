package esrp.codec.ecall;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.Point;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MsdTest {
    /** Seeded random MSDs from an ASN.1 compiler's encoder; the script that made them lies beside them. */
    private static List<String[]> vectors() throws IOException {
        try (InputStream in = MsdTest.class.getResourceAsStream("/msd/vectors.txt")) {
            return new String(in.readAllBytes(), US_ASCII)
                    .lines()
                    .map(line -> line.split(" ", 2))
                    .toList();
        }
    }

    private static Msd decode(byte[] bytes, int length) {
        return Msd.decode(Unpooled.wrappedBuffer(new byte[5], bytes), 5, 5 + length);
    }

    @Test
    void agreesWithAnAsn1CompilerOnEveryVersionAndOnLaterExtensions() throws IOException {
        assertThat(vectors()).hasSize(150).allSatisfy(vector -> {
            byte[] bytes = HexFormat.of().parseHex(vector[0]);
            Msd msd = decode(bytes, bytes.length);

            assertThat(describe(msd)).isEqualTo(vector[1]);
            assertThat(msd.damaged()).isFalse();
        });
    }

    private static String describe(Msd msd) {
        return Stream.of(
                        msd.version(),
                        msd.messageId(),
                        List.of(msd.automatic(), msd.test(), msd.trusted()),
                        msd.vehicleType(),
                        msd.vin(),
                        msd.propulsion().stream().map(Enum::ordinal).toList(),
                        List.of(msd.time().getEpochSecond(), msd.latitude(), msd.longitude(), msd.heading() / 2),
                        msd.recent().stream()
                                .flatMap(step -> Stream.of(step.latitude(), step.longitude()))
                                .toList(),
                        Stream.ofNullable(msd.occupants()).toList(),
                        msd.extra() == null
                                ? "-"
                                : msd.extra().oid() + "=" + msd.extra().hex())
                .map(field -> field.toString().replace(" ", ""))
                .collect(Collectors.joining(" "));
    }

    @Test
    void aCutOffMsdGivesItsTruePositionOrNone() throws IOException {
        for (String[] vector : vectors().subList(0, 30)) {
            byte[] bytes = HexFormat.of().parseHex(vector[0]);
            Point position = decode(bytes, bytes.length).position();
            assertThat(decode(bytes, bytes.length - 1)).isNotNull();
            for (int length = 0; length < bytes.length; length++) {
                Msd msd = decode(bytes, length);
                if (msd == null) continue;
                assertThat(msd.position()).isEqualTo(position);
                assertThat(msd.damaged()).isTrue();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(bytes = {0, 4, '<'})
    void anUnknownVersionIsNotGuessedAt(byte version) throws IOException {
        byte[] bytes = HexFormat.of().parseHex(vectors().get(0)[0]);
        bytes[0] = version;

        assertThat(decode(bytes, bytes.length)).isNull();
    }

    @ParameterizedTest
    @CsvSource({"2147483647, 2147483647, false", "0, 0, false", "324000001, 5, false", "-324000000, 5, true"})
    void onlyAKnownPositionInRangeIsUsable(int latitude, int longitude, boolean usable) {
        Msd msd = new Msd(
                3, 1, true, false, true, 1, "", Set.of(), null, latitude, longitude, null, List.of(), null, null,
                false);

        assertThat(msd.position() != null).isEqualTo(usable);
    }
}
