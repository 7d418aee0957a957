package esrp.proxy.gis.address;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The map's localities, on the heap. Each belongs to a district, which is its county, or its city where it names none.
 * The index files a street under its name and district, so that a common name costs no more in a large map.
 */
final class Gazetteer {
    /** Of localities, and of postal codes. A state has some thousands of each. */
    private static final int MAX_ENTRIES = 100_000;

    record Entry(int id, Locality locality, int district) {}

    private final List<Entry> entries = new ArrayList<>();
    private final Map<String, List<Entry>> byName = new HashMap<>();
    private final Map<String, List<Entry>> byCounty = new HashMap<>();
    private final Map<Integer, List<Integer>> districtsByPostcode = new HashMap<>();
    private final Map<Locality, Entry> byLocality = new HashMap<>();
    private final Map<List<String>, Integer> districts = new HashMap<>();
    private int postcodes;

    Entry add(Locality locality) throws IOException {
        Entry entry = byLocality.get(locality);
        if (entry != null) {
            return entry;
        } else if (entries.size() == MAX_ENTRIES) {
            throw new IOException("has over " + MAX_ENTRIES + " combinations of county, city and community");
        }
        List<String> district =
                List.of(locality.state(), locality.county(), locality.county().isEmpty() ? locality.city() : "");
        entry = new Entry(entries.size(), locality, districts.computeIfAbsent(district, key -> districts.size()));
        entries.add(entry);
        byLocality.put(locality, entry);
        byCounty.computeIfAbsent(locality.county(), key -> new ArrayList<>()).add(entry);
        for (String name : locality.components().stream().skip(3).distinct().toList()) {
            if (!name.isEmpty()) byName.computeIfAbsent(name, key -> new ArrayList<>(2)).add(entry);
        }
        return entry;
    }

    /** Past the limit, a postal code no longer stands in for a city. */
    void addPostcode(int postcode, int district) {
        if (postcode != 0 && postcodes < MAX_ENTRIES && !districtsOf(postcode).contains(district)) {
            districtsByPostcode
                    .computeIfAbsent(postcode, key -> new ArrayList<>(2))
                    .add(district);
            postcodes++;
        }
    }

    Entry get(int id) {
        return entries.get(id);
    }

    List<Entry> all() {
        return entries;
    }

    List<Entry> named(String name) {
        return byName.getOrDefault(name, List.of());
    }

    List<Entry> inCounty(String county) {
        return byCounty.getOrDefault(county, List.of());
    }

    List<Integer> districtsOf(int postcode) {
        return districtsByPostcode.getOrDefault(postcode, List.of());
    }

    void write(DataOutputStream out) throws IOException {
        out.writeInt(entries.size());
        for (Entry entry : entries) {
            for (String name : entry.locality.components()) out.writeUTF(name);
        }
        out.writeInt(postcodes);
        for (Map.Entry<Integer, List<Integer>> postcode : districtsByPostcode.entrySet()) {
            for (int district : postcode.getValue()) {
                out.writeInt(postcode.getKey());
                out.writeInt(district);
            }
        }
    }

    static Gazetteer read(DataInputStream in) throws IOException {
        Gazetteer gazetteer = new Gazetteer();
        Map<String, String> shared = new HashMap<>();
        for (int left = in.readInt(); left > 0; left--) {
            String[] names = new String[7];
            for (int i = 0; i < names.length; i++) names[i] = shared.computeIfAbsent(in.readUTF(), name -> name);
            gazetteer.add(new Locality(names[0], names[1], names[2], names[3], names[4], names[5], names[6]));
        }
        for (int left = in.readInt(); left > 0; left--) gazetteer.addPostcode(in.readInt(), in.readInt());
        return gazetteer;
    }
}
