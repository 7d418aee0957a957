package esrp.proxy.gis.address;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/**
 * A key of the index, under which a few {@link Row}s are filed.
 *
 * @param street its core; empty for a district's localities
 * @param part negative for a summary or the wide ranges; else the number of a run of house numbers, doubled, and one
 *     more if it holds ranges and not points
 */
record Shelf(int district, String street, int part) {
    private static final int SUMMARY = -1;
    private static final int WIDE_RANGES = -2;
    private static final int POINT_BITS = 5;
    private static final int RANGE_BITS = 9;

    /** A range that would be on more shelves is filed once, with the wide ones. */
    private static final int MAX_SHELVES_OF_RANGE = 8;

    static Shelf ofLocalities(int district) {
        return new Shelf(district, "", SUMMARY);
    }

    /** One row for each locality, postal code, form of the name and zone that the street has. */
    static Shelf ofStreet(int district, String street) {
        return new Shelf(district, street, SUMMARY);
    }

    Shelf points(int number) {
        return new Shelf(district, street, number >> POINT_BITS << 1);
    }

    Shelf ranges(int number) {
        return new Shelf(district, street, number >> RANGE_BITS << 1 | 1);
    }

    Shelf wideRanges() {
        return new Shelf(district, street, WIDE_RANGES);
    }

    /** The shelves of this street that a point or a range is filed on. */
    Shelf[] of(Row row) {
        int low = row.house().number();
        if (low < 0) {
            return new Shelf[0];
        } else if (row.step() == 0) {
            return new Shelf[] {points(low)};
        }
        int count = (row.high() >> RANGE_BITS) - (low >> RANGE_BITS) + 1;
        if (count > MAX_SHELVES_OF_RANGE) return new Shelf[] {wideRanges()};
        Shelf[] shelves = new Shelf[count];
        for (int i = 0; i < count; i++) shelves[i] = ranges(low + (i << RANGE_BITS));
        return shelves;
    }

    byte[] toBytes() {
        byte[] name = street.getBytes(UTF_8);
        return ByteBuffer.allocate(2 * Integer.BYTES + name.length)
                .putInt(district)
                .putInt(part)
                .put(name)
                .array();
    }

    static Shelf fromBytes(byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        int district = in.getInt();
        int part = in.getInt();
        return new Shelf(district, new String(bytes, in.position(), in.remaining(), UTF_8), part);
    }
}
