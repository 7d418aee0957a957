package esrp.codec.ecall;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.Point;
import esrp.codec.testing.Shared;
import io.netty.buffer.Unpooled;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class MsdCorpusIT {
    @TestFactory
    Stream<DynamicTest> agreesWithTheTable() {
        return Shared.table("corpus/msd/expected.tsv").stream()
                .map(row -> DynamicTest.dynamicTest(row.get("file"), () -> check(row)));
    }

    private static void check(Map<String, String> row) {
        byte[] bytes = Shared.bytes("corpus/msd/" + row.get("file"));
        Msd msd = Msd.decode(Unpooled.wrappedBuffer(bytes), 0, bytes.length);
        Point position = msd.position();
        String noExtra = msd.damaged() ? "truncated" : "";

        Map<String, Object> read = new HashMap<>();
        read.put("version", msd.version());
        read.put("message_id", msd.messageId());
        read.put("automatic", msd.automatic() ? 1 : 0);
        read.put("test", msd.test() ? 1 : 0);
        read.put("trusted", msd.trusted() ? 1 : 0);
        read.put("vehicle_type", msd.vehicleType());
        read.put("vin", msd.vin());
        read.put(
                "propulsion",
                msd.propulsion().stream()
                        .map(kind -> kind.name().toLowerCase(Locale.ROOT))
                        .collect(Collectors.joining(",")));
        read.put("timestamp", msd.time() == null ? 0 : msd.time().getEpochSecond());
        read.put("lat_mas", msd.latitude());
        read.put("lon_mas", msd.longitude());
        read.put("lat", position == null ? "unknown" : String.format(Locale.ROOT, "%.7f", position.lat()));
        read.put("lon", position == null ? "unknown" : String.format(Locale.ROOT, "%.7f", position.lon()));
        read.put("direction", msd.heading() == null ? 255 : msd.heading() / 2);
        read.put("oid", msd.extra() == null ? noExtra : msd.extra().oid());
        read.put("data", msd.extra() == null ? noExtra : msd.extra().hex());
        read.forEach((column, value) -> assertThat(value).as(column).hasToString(row.get(column)));

        // The table's 255 is the standard's "unknown".
        assertThat(Objects.toString(msd.occupants(), ""))
                .isEqualTo(row.get("occupants").replace("255", ""));
        assertThat(msd.recent().stream().map(step -> step.latitude() + "," + step.longitude()))
                .isEqualTo(Stream.of(row.get("n1"), row.get("n2"))
                        .filter(cell -> !cell.isEmpty())
                        .toList());
    }
}
