package esrp.lost.mapping;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.Shape;
import esrp.lost.area.Area;
import esrp.lost.area.AreaIndex;
import esrp.lost.area.CivicIndex;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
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
        if (entry != null && entry.isFresh(now)) return entry;
        return location instanceof Shape shape
                ? areas.covering(service, shape, now, closely)
                : addresses.covering(service, (CivicAddress) location, now);
    }

    /** The entries of any age for this very location, which comes first, and with a boundary around its centre. */
    List<Entry> holding(Question question) {
        String service = question.service();
        List<Entry> holders = question.location() instanceof Shape shape
                ? areas.holding(service, shape.lat(), shape.lon())
                : addresses.matching(service, (CivicAddress) question.location());
        Entry entry = exactly(service, question.location());
        if (entry != null) holders.add(0, entry);
        return holders;
    }

    @Nullable
    Entry mostOverlapped(String service, Shape shape, Predicate<Entry> wanted) {
        return areas.mostOverlapped(service, shape, wanted);
    }

    @Nullable
    Entry exactly(String service, Location location) {
        Map<Location, Entry> ofService = exact.get(service);
        return ofService == null ? null : ofService.get(location);
    }

    void add(Entry entry) {
        Area area = entry.boundary.area();
        if (area != null) areas.add(area, entry);
        entry.boundary.addresses().forEach(address -> addresses.add(address, entry));
        Location location = entry.exact();
        if (location != null) {
            exact.computeIfAbsent(entry.service(), unused -> new ConcurrentHashMap<>())
                    .put(location, entry);
        }
    }

    void remove(Entry entry) {
        areas.remove(entry);
        entry.boundary.addresses().forEach(address -> addresses.remove(address, entry));
        Map<Location, Entry> ofService = exact.get(entry.service());
        Location location = entry.exact();
        if (location != null && ofService != null && ofService.remove(location, entry) && ofService.isEmpty()) {
            exact.remove(entry.service());
        }
    }
}
