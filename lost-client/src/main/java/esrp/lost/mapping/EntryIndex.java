package esrp.lost.mapping;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.lost.area.Area;
import esrp.lost.area.AreaIndex;
import esrp.lost.area.CivicIndex;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds cached entries by location. One thread at a time changes it; readers take no lock. */
final class EntryIndex {
    private final AreaIndex<Entry> areas = new AreaIndex<>();
    private final CivicIndex<Entry> addresses = new CivicIndex<>();
    private final Map<String, Map<Location, Entry>> exact = new ConcurrentHashMap<>();

    /** @param closely whether to follow the outline of a shape that is not round, which takes time and garbage */
    @Nullable
    Entry fresh(String service, Location location, long now, boolean closely) {
        Entry entry = exactly(service, location);
        if (entry != null && entry.isFresh(now)) {
            return entry;
        }
        return location instanceof Shape shape
                ? areas.covering(service, shape, now, closely)
                : addresses.covering(service, (CivicAddress) location, now);
    }

    /** The entry of any age for this very location, else the one with the smallest boundary around its centre. */
    @Nullable
    Entry any(String service, Location location) {
        Entry entry = exactly(service, location);
        if (entry != null) {
            return entry;
        }
        return location instanceof Shape shape
                ? areas.smallest(service, shape.lat(), shape.lon())
                : addresses.smallest(service, (CivicAddress) location);
    }

    @Nullable
    Entry exactly(String service, Location location) {
        Map<Location, Entry> ofService = exact.get(service);
        return ofService == null ? null : ofService.get(location);
    }

    void add(Entry entry) {
        Area area = entry.boundary.area();
        if (area != null) {
            areas.add(area, entry);
        }
        entry.boundary.addresses().forEach(address -> addresses.add(address, entry));
        if (entry.exact != null) {
            exact.computeIfAbsent(entry.service(), unused -> new ConcurrentHashMap<>())
                    .put(entry.exact, entry);
        }
    }

    void remove(Entry entry) {
        areas.remove(entry);
        entry.boundary.addresses().forEach(address -> addresses.remove(address, entry));
        Map<Location, Entry> ofService = exact.get(entry.service());
        if (entry.exact != null && ofService != null && ofService.remove(entry.exact, entry) && ofService.isEmpty()) {
            exact.remove(entry.service());
        }
    }
}
