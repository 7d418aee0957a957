package esrp.proxy.demo.parts;

import esrp.codec.location.Point;
import java.time.Instant;

/** Writes the minimum set of data (EN 15722, version 3, unaligned PER) of one electric car that has crashed. */
final class MsdWriter {
    private static final String VIN = "DEM0CAR0000000112";
    private static final String VIN_ALPHABET = "0123456789ABCDEFGHJKLMNPRSTUVWXYZ";
    private static final int BYTES = 38;
    private static final int MILLIARCSECONDS = 3_600_000;

    private final byte[] bytes = new byte[BYTES];
    private int position;

    private MsdWriter() {}

    static byte[] crashAt(Point place) {
        MsdWriter msd = new MsdWriter();
        msd.put(8, 3).put(8, BYTES - 2); // version, length
        msd.put(4, 0b0001); // no extensions or additional data; occupants follow
        msd.put(8, 1); // message identifier
        msd.put(3, 0b101); // automatic, not a test, position trusted
        msd.put(6, 0); // a passenger car
        VIN.chars().forEach(letter -> msd.put(6, VIN_ALPHABET.indexOf(letter)));
        msd.put(8, 0b0000_0100).put(1, 1); // electric
        msd.put(32, Instant.now().getEpochSecond());
        msd.put(32, Math.round(place.lat() * MILLIARCSECONDS) + (1L << 31));
        msd.put(32, Math.round(place.lon() * MILLIARCSECONDS) + (1L << 31));
        msd.put(8, 45); // heading east
        msd.put(10, 512).put(10, 502).put(10, 512).put(10, 502); // its two earlier positions
        msd.put(8, 2); // occupants
        return msd.bytes;
    }

    private MsdWriter put(int bits, long value) {
        for (int bit = bits - 1; bit >= 0; bit--, position++) {
            bytes[position / 8] |= (byte) ((value >> bit & 1) << (7 - position % 8));
        }
        return this;
    }
}
