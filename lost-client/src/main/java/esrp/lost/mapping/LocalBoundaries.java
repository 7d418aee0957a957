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
    public static final LocalBoundaries NONE = new LocalBoundaries(List.of());

    private record Feature(Mapping mapping) implements Served<Feature> {
        @Override
        public String service() {
            return mapping.service();
        }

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
    private final AreaIndex<Feature> index = new AreaIndex<>();

    private LocalBoundaries(List<ServiceArea> areas) {
        this.areas = List.copyOf(areas);
        // Backwards, so that of two equal areas the first in the file wins.
        for (int i = areas.size() - 1; i >= 0; i--) {
            index.add(areas.get(i).area(), new Feature(areas.get(i).mapping()));
        }
    }

    /**
     * Reads polygon features whose properties give {@code uri} and, optionally, {@code name} and {@code service},
     * which is {@code urn:service:sos} by default.
     *
     * @throws IOException with one line that names the file, the feature and the cause
     */
    public static LocalBoundaries load(Path file) throws IOException {
        return new LocalBoundaries(GeoJsonFile.read(file));
    }

    public int size() {
        return areas.size();
    }

    public List<ServiceArea> areas() {
        return areas;
    }

    /** The mapping of the smallest area for exactly this service that holds the shape's centre. */
    public @Nullable Mapping find(String service, Shape shape) {
        Feature feature = index.smallest(service, shape.lat(), shape.lon());
        return feature == null ? null : feature.mapping;
    }
}
