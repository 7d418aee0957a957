package esrp.lost.mapping;

import esrp.codec.location.Shape;
import esrp.lost.area.AreaIndex;
import esrp.lost.area.Served;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Service areas from a GeoJSON file. Immutable. */
public final class LocalBoundaries {
    public static final LocalBoundaries NONE = new LocalBoundaries(List.of(), List.of());

    /** A reload holds two maps at once, and calls need the rest of the heap. */
    private static final double MAX_SHARE_OF_HEAP = 0.3;

    /** @param service the canonical name of the mapping's service */
    private record Feature(String service, Mapping mapping) implements Served<Feature> {
        @Override
        public boolean isFresh(long now) {
            return true;
        }

        @Override
        public boolean agreesWith(Feature other) {
            return mapping.uri().equals(other.mapping.uri());
        }
    }

    private final List<ServiceArea> areas;
    private final List<String> warnings;
    private final AreaIndex<Feature> index = new AreaIndex<>();

    private LocalBoundaries(List<ServiceArea> areas, List<String> warnings) {
        this.warnings = List.copyOf(warnings);
        this.areas = List.copyOf(areas);
        // Backwards, so that of two equal areas the first in the file wins.
        for (int i = areas.size() - 1; i >= 0; i--) {
            Mapping mapping = areas.get(i).mapping();
            index.add(areas.get(i).area(), new Feature(ServiceNames.canonical(mapping.service()), mapping));
        }
    }

    /**
     * Reads polygon features whose properties give {@code uri} and, optionally, {@code name} and {@code service},
     * which is {@code urn:service:sos} by default. NENA's {@code ServiceURI}, {@code DsplayName} and {@code ServiceURN}
     * do as well. A flawed feature is left out, and named in {@link #warnings}. The areas may take 30% of the heap.
     *
     * @throws IOException with one line that names the file and the cause, if no area is usable or they do not fit
     */
    public static LocalBoundaries load(Path file) throws IOException {
        return load(file, (long) (MAX_SHARE_OF_HEAP * Runtime.getRuntime().maxMemory()));
    }

    static LocalBoundaries load(Path file, long maxBytes) throws IOException {
        GeoJsonFile read = GeoJsonFile.read(file, maxBytes);
        return new LocalBoundaries(read.areas, read.warnings);
    }

    /** One line for each feature that was left out, wholly or in part. */
    public List<String> warnings() {
        return warnings;
    }

    public int size() {
        return areas.size();
    }

    public List<ServiceArea> areas() {
        return areas;
    }

    /** The mapping of the smallest area for this service, under any of its names, that holds the shape's centre. */
    public @Nullable Mapping find(String service, Shape shape) {
        Feature feature = index.smallest(ServiceNames.canonical(service), shape.lat(), shape.lon());
        return feature == null ? null : feature.mapping;
    }

    /** As {@link #find}, but of the area that takes in most of the shape. */
    @Nullable
    Mapping mostOverlapped(String service, Shape shape) {
        Feature feature = index.mostOverlapped(ServiceNames.canonical(service), shape, any -> true);
        return feature == null ? null : feature.mapping;
    }
}
