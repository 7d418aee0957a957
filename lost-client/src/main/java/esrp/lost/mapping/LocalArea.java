package esrp.lost.mapping;

import esrp.lost.area.Area;
import esrp.lost.feature.Validity;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;

/**
 * One area of the operator's own map.
 *
 * @param title its name, file, layer and feature, for people
 */
public record LocalArea(Mapping mapping, Area area, Validity validity, String title) {
    /** The areas in use. A reload shares those that have not changed, which spares calls the pauses of a growing heap. */
    private static final Map<Area, WeakReference<Area>> IN_USE = new WeakHashMap<>();

    public LocalArea {
        synchronized (IN_USE) {
            area = Objects.requireNonNullElse(
                    IN_USE.computeIfAbsent(area, WeakReference::new).get(), area);
        }
    }

    /** The one name that all the names of its service have in common. */
    public String service() {
        return ServiceNames.canonical(mapping.service());
    }
}
