package esrp.codec.ecall;

import esrp.codec.location.Point;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An eCall's minimum set of data (EN 15722), in versions 1 to 3. A value that the vehicle does not know is null.
 *
 * @param automatic whether a crash, and not a person, started the call
 * @param trusted whether the vehicle vouches for its position
 * @param vehicleType counted from 1, which is a passenger car; see {@link #vehicleClass()}
 * @param latitude in milliarcseconds, as sent; see {@link #position()}
 * @param longitude likewise
 * @param heading degrees from north
 * @param recent up to two earlier positions, each relative to the one before
 * @param damaged whether the data ends, or goes wrong, somewhere after the position
 */
public record Msd(
        int version,
        int messageId,
        boolean automatic,
        boolean test,
        boolean trusted,
        int vehicleType,
        String vin,
        Set<Propulsion> propulsion,
        @Nullable Instant time,
        int latitude,
        int longitude,
        @Nullable Integer heading,
        List<Delta> recent,
        @Nullable Integer occupants,
        @Nullable Extra extra,
        boolean damaged) {
    private static final double MILLIARCSECONDS_PER_DEGREE = 3_600_000;
    private static final List<String> CLASSES = List.of(
            "M1", "M2", "M3", "N1", "N2", "N3", "L1e", "L2e", "L3e", "L4e", "L5e", "L6e", "L7e", "O", "R", "S", "T",
            "G", "SA", "SB", "SC", "SD");

    /** In the order of their bits. */
    public enum Propulsion {
        GASOLINE,
        DIESEL,
        CNG,
        LPG,
        ELECTRIC,
        HYDROGEN,
        OTHER
    }

    /** A step north and east, in units of 100 milliarcseconds. */
    public record Delta(int latitude, int longitude) {}

    /** Optional data, in hexadecimal, whose format a relative object identifier names. */
    public record Extra(String oid, String hex) {}

    /** Decodes unaligned PER; null if the version is unknown, or the data fails before the position is complete. */
    public static @Nullable Msd decode(ByteBuf buffer, int start, int end) {
        return new MsdDecoder(new BitReader(buffer, start, end)).decode();
    }

    /** Where the vehicle is; null if that is unknown, out of range or 0,0. */
    public @Nullable Point position() {
        double lat = latitude / MILLIARCSECONDS_PER_DEGREE;
        double lon = longitude / MILLIARCSECONDS_PER_DEGREE;
        return Point.isUsable(lat, lon) ? Point.of(lat, lon) : null;
    }

    /** The vehicle's European category, such as {@code M1}, or {@code other}. */
    public String vehicleClass() {
        return vehicleType >= 1 && vehicleType <= CLASSES.size() ? CLASSES.get(vehicleType - 1) : "other";
    }
}
