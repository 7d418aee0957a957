package esrp.proxy.gis.address;

import esrp.codec.location.CivicAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One address's way through the index: as a point, in a range, and then as its street, its city and its county. */
final class AddressSearch {
    /** The rows of the first step that has any. */
    record Matches(LookUpStep step, List<Row> rows) {}

    /** A row's rank where it is no match at all. */
    private static final int NO = -1;

    private static final List<String> STREET = List.of("PRM", "PRD", "STP", "STPS", "RD", "STS", "POD", "POM");

    private final Gazetteer gazetteer;
    private final ShelfFile shelves;
    private final long now;
    private final CivicAddress address;
    private final boolean extended;
    private final Locality asked;
    private final int postcode;
    private final List<Integer> districts = new ArrayList<>(2);

    /** The first of the address's names for its town that the map knows; empty if it knows none. */
    private String town = "";

    private boolean byPostcode;

    AddressSearch(CivicAddress address, Gazetteer gazetteer, ShelfFile shelves, long now) {
        this.gazetteer = gazetteer;
        this.shelves = shelves;
        this.now = now;
        this.address = address;
        this.extended = hasExtensions(address.fields());
        this.asked = Locality.of(
                List.of(field("country"), field("A1"), field("A2"), field("A3"), field("A4"), field("PCN"), ""));
        this.postcode = Locality.postcode(field("PC"));
    }

    @Nullable
    Matches run() {
        chooseDistricts();
        Matches found = onStreet();
        if (found == null && !town.isEmpty()) {
            found = found(LookUpStep.CITY, best(localities(districts), this::rankOfTown));
        }
        if (found == null && !asked.county().isEmpty()) {
            districts.clear();
            addDistricts(gazetteer.inCounty(asked.county()));
            found = found(
                    LookUpStep.COUNTY,
                    best(localities(districts), row -> locality(row).agreesWith(asked) ? 0 : NO));
        }
        return found;
    }

    private void chooseDistricts() {
        for (String name : List.of(asked.city(), asked.community(), asked.postal())) {
            addDistricts(gazetteer.named(name));
            if (!districts.isEmpty()) {
                town = name;
                return;
            }
        }
        districts.addAll(gazetteer.districtsOf(postcode));
        byPostcode = !districts.isEmpty();
        if (!byPostcode) {
            addDistricts(asked.county().isEmpty() ? gazetteer.all() : gazetteer.inCounty(asked.county()));
            addDistricts(gazetteer.inCounty(""));
        }
    }

    private void addDistricts(List<Gazetteer.Listing> listings) {
        for (Gazetteer.Listing listing : listings) {
            if (listing.locality().agreesWith(asked) && !districts.contains(listing.district())) {
                districts.add(listing.district());
            }
        }
    }

    private @Nullable Matches onStreet() {
        StringBuilder name = new StringBuilder();
        // Before RFC 5139, A6 was the street.
        String road = field("RD").isEmpty() ? field("A6") : field("RD");
        for (String part : STREET) {
            name.append(part.equals("RD") ? road : field(part)).append(' ');
        }
        List<String> words = Words.of(name.toString());
        if (road.isEmpty() || words.isEmpty()) return null;
        String number = field("HNP") + " " + field("HNO") + " " + field("HNS");
        Matches found = onStreet(words, number);
        // Old databases keep the number in the street's field.
        if (found == null && number.isBlank() && words.size() > 1 && Words.isNumber(words.get(0))) {
            found = onStreet(words.subList(1, words.size()), words.get(0));
        }
        if (found != null) return found;
        List<String> tidied = tidied(words);
        return tidied.equals(words) ? null : onStreet(tidied, number);
    }

    /** Old databases also repeat the type or the direction in the street's field, or add the flat to it. */
    private static List<String> tidied(List<String> words) {
        List<String> kept = new ArrayList<>();
        for (String word : words) {
            if (kept.size() > 1 && House.DESIGNATORS.contains(word)) break;
            if (kept.isEmpty() || Words.isNumber(word) || !word.equals(kept.get(kept.size() - 1))) kept.add(word);
        }
        return kept;
    }

    private @Nullable Matches onStreet(List<String> words, String number) {
        House house = House.of(number, field("UNIT"), field("BLD"));
        Street street = Street.of(words, true);
        Matches found = house.number() < 0 ? null : atExactPoint(street, house);
        found = found != null ? found : onStreet(street, house);
        if (found != null || !field("STS").isEmpty()) return found;
        Street untyped = Street.of(words, false);
        return untyped.equals(street) ? null : onStreet(untyped, house);
    }

    /** The usual case in one read of the index: a point on a street of just this name, to which no other can be closer. */
    private @Nullable Matches atExactPoint(Street street, House house) {
        List<Row> rows = new ArrayList<>(4);
        for (int district : districts) {
            rows.addAll(shelves.rows(Shelf.ofStreet(district, street.core()).points(house.number())));
        }
        return found(
                LookUpStep.POINT,
                best(
                        rows,
                        row -> row.holds(house.number()) && row.affixes() == street.affixes() && rankOfPlace(row) > 0
                                ? rankAtNumber(row, house)
                                : NO));
    }

    private @Nullable Matches onStreet(Street street, House house) {
        List<Row> summary = new ArrayList<>();
        List<Shelf> places = new ArrayList<>(2);
        for (int district : districts) {
            Shelf shelf = Shelf.ofStreet(district, street.core());
            if (summary.addAll(shelves.rows(shelf))) places.add(shelf);
        }
        // Which streets are meant is settled first, so that Main Street's range beats North Main Street's point.
        ToIntFunction<Row> closeness = row -> {
            int place = rankOfPlace(row);
            return place == NO || !street.mayBe(row.affixes())
                    ? NO
                    : 8 * Math.min(1, place) + street.likeness(row.affixes());
        };
        List<Row> meant = best(summary, closeness);
        if (meant.isEmpty()) return null;
        int closest = closeness.applyAsInt(meant.get(0));
        ToIntFunction<Row> rank = row ->
                row.holds(house.number()) && closeness.applyAsInt(row) == closest ? rankAtNumber(row, house) : NO;
        Matches found = house.number() < 0 ? null : atNumber(places, house.number(), rank);
        return found != null ? found : found(LookUpStep.STREET, best(meant, this::rankOfPlaceAndPostcode));
    }

    private @Nullable Matches atNumber(List<Shelf> places, int number, ToIntFunction<Row> rank) {
        List<Row> rows = new ArrayList<>();
        places.forEach(street -> rows.addAll(shelves.rows(street.points(number))));
        Matches found = found(LookUpStep.POINT, best(rows, rank));
        if (found != null) return found;
        rows.clear();
        for (Shelf street : places) {
            rows.addAll(shelves.rows(street.ranges(number)));
            rows.addAll(shelves.rows(street.wideRanges()));
        }
        return found(LookUpStep.CENTRELINE, best(rows, rank));
    }

    /** The place counts most, and then the suffix, the building and the unit. */
    private int rankAtNumber(Row row, House given) {
        House filed = row.house();
        return 8 * rankOfPlaceAndPostcode(row)
                + (given.suffix() == filed.suffix() ? 4 : 0)
                + (given.building() != 0 && given.building() == filed.building() ? 2 : 0)
                + (given.unit() != 0 && given.unit() == filed.unit() ? 1 : 0);
    }

    private int rankOfPlaceAndPostcode(Row row) {
        return 2 * rankOfPlace(row) + (postcode != 0 && row.postcode() == postcode ? 1 : 0);
    }

    /** 0 where the map names no town, so that the row cannot be told to be in the right one. */
    private int rankOfPlace(Row row) {
        Locality locality = locality(row);
        if (!locality.agreesWith(asked)) {
            return NO;
        } else if (!town.isEmpty()) {
            return locality.isNameless() ? 0 : rankOfTown(row);
        } else if (byPostcode) {
            return row.postcode() == postcode ? 1 : row.postcode() == 0 && asked.isNameless() ? 0 : NO;
        } else if (asked.isNameless()) {
            return 1;
        }
        return locality.isNameless()
                        && (!asked.county().isEmpty() || locality.county().isEmpty())
                ? 0
                : NO;
    }

    /** A city's own streets rank above those that only the post counts to it. */
    private int rankOfTown(Row row) {
        Locality locality = locality(row);
        if (locality.bears(town) == 0 || !locality.agreesWith(asked)) return NO;
        return 4 * locality.bears(asked.city())
                + locality.bears(asked.community())
                + Math.min(1, locality.bears(asked.postal()));
    }

    private Locality locality(Row row) {
        return gazetteer.get(row.locality()).locality();
    }

    private List<Row> localities(List<Integer> of) {
        List<Row> rows = new ArrayList<>();
        of.forEach(district -> rows.addAll(shelves.rows(Shelf.ofLocalities(district))));
        return rows;
    }

    /** Of the rows that are in effect and match, those of the highest rank. */
    private List<Row> best(List<Row> rows, ToIntFunction<Row> ranks) {
        List<Row> best = new ArrayList<>(4);
        int highest = 0;
        for (Row row : rows) {
            int rank = row.validity().holds(now) ? ranks.applyAsInt(row) : NO;
            if (rank > highest) {
                best.clear();
                highest = rank;
            }
            if (rank == highest) best.add(row);
        }
        return best;
    }

    private static @Nullable Matches found(LookUpStep step, List<Row> rows) {
        return rows.isEmpty() ? null : new Matches(step, rows);
    }

    private String field(String name) {
        String value = extended ? address.get(name) : address.fields().get(name);
        return value == null ? "" : value;
    }

    private static boolean hasExtensions(Map<String, String> fields) {
        for (String key : fields.keySet()) {
            if (key.startsWith("{")) return true;
        }
        return false;
    }
}
