package esrp.proxy.gis.address;

import esrp.lost.feature.Validity;
import esrp.proxy.gis.file.Progress;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Brings each street's rows together on their shelves. It works through the disk, so a state fits in a small heap. */
final class Sorter implements AutoCloseable {
    /** The rows are dealt into this many files by their street, and only one file at a time is read onto the heap. */
    private static final int PILES = 512;

    private final Path folder;
    private final @Nullable DiskQueue[] piles = new DiskQueue[PILES];
    private final ByteBuffer scratch = ByteBuffer.allocate(64 * Row.MAX_BYTES);

    Sorter(Path folder) {
        this.folder = folder;
    }

    /** @param street the shelf of the row's street, or of its district's localities */
    void add(Shelf street, Row row) throws IOException {
        int number = (street.hashCode() * 0x9E3779B9 >>> 16) % PILES;
        DiskQueue pile = piles[number];
        if (pile == null) pile = piles[number] = new DiskQueue(folder.resolve("pile-" + number));
        row.write(scratch.clear());
        pile.add(street.toBytes(), scratch.array(), scratch.position());
    }

    void writeTo(Path file, Progress progress) throws IOException {
        try (DiskQueue shelves = new DiskQueue(folder.resolve("shelves"))) {
            for (int number = 0; number < PILES; number++) {
                int percent = 100 * number / PILES;
                progress.tell(() -> "sorting the addresses: " + percent + "%");
                DiskQueue pile = piles[number];
                if (pile != null) shelve(pile, shelves);
            }
            ShelfFile.build(shelves, file, progress);
        }
    }

    @Override
    public void close() throws IOException {
        for (DiskQueue pile : piles) {
            if (pile != null) pile.close();
        }
    }

    /** From the earlier start to the later end. */
    static Validity span(Validity one, Validity other) {
        return one.equals(other)
                ? one
                : new Validity(Math.min(one.from(), other.from()), Math.max(one.until(), other.until()));
    }

    private void shelve(DiskQueue pile, DiskQueue shelves) throws IOException {
        Map<Shelf, List<byte[]>> streets = new HashMap<>();
        pile.drain((key, row) -> streets.computeIfAbsent(Shelf.fromBytes(key), street -> new ArrayList<>())
                .add(row));
        for (Map.Entry<Shelf, List<byte[]>> street : streets.entrySet()) {
            Map<Row, Validity> summary = new LinkedHashMap<>();
            Map<Shelf, List<Row>> numbered = new HashMap<>();
            for (byte[] bytes : street.getValue()) {
                Row row = Row.read(ByteBuffer.wrap(bytes));
                summary.merge(row.street(Validity.ALWAYS), row.validity(), Sorter::span);
                for (Shelf shelf : street.getKey().of(row)) {
                    numbered.computeIfAbsent(shelf, key -> new ArrayList<>()).add(row);
                }
            }
            List<Row> rows = new ArrayList<>();
            summary.forEach((row, validity) -> rows.add(row.street(validity)));
            ShelfFile.spool(street.getKey(), rows, scratch, shelves);
            for (Map.Entry<Shelf, List<Row>> shelf : numbered.entrySet()) {
                ShelfFile.spool(shelf.getKey(), withoutLikeUnits(shelf.getValue()), scratch, shelves);
            }
        }
    }

    /** A tower's thousand flats are one row, unless they lie in different zones. */
    private static Collection<Row> withoutLikeUnits(List<Row> rows) {
        if (rows.size() <= 16 || rows.get(0).step() > 0) return rows;
        Map<List<Object>, List<Row>> houses = rows.stream()
                .collect(Collectors.groupingBy(row -> List.of(
                        row.locality(),
                        row.postcode(),
                        row.affixes(),
                        row.house().number(),
                        row.house().suffix())));
        List<Row> kept = new ArrayList<>();
        for (List<Row> units : houses.values()) {
            Row first = units.get(0);
            boolean alike = units.stream()
                    .allMatch(
                            row -> row.zone() == first.zone() && row.validity().equals(first.validity()));
            kept.addAll(alike ? List.of(first) : units);
        }
        return kept;
    }
}
