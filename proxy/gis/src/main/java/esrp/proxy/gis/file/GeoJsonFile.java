package esrp.proxy.gis.file;

import esrp.lost.feature.Feature;
import esrp.lost.feature.GeoJsonFeatures;
import esrp.lost.mapping.LocalAreaReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;

/** GeoJSON, in which each feature may play another part. It is not read again for features that it does not have. */
final class GeoJsonFile implements FeatureFile {
    private final Path file;
    private final String label;
    private Map<Role, Long> counts = Map.of();

    GeoJsonFile(Path file, String label) {
        this.file = file;
        this.label = label;
    }

    @Override
    public void read(Set<Role> wanted, Feature.Sink sink) throws IOException {
        if (!counts.isEmpty() && count(wanted) == 0) return;
        Map<Role, Long> seen = new EnumMap<>(Role.class);
        GeoJsonFeatures.read(file, label, LocalAreaReader.MAX_BYTES, feature -> {
            Role role = Role.of(feature);
            seen.merge(role, 1L, Long::sum);
            if (wanted.contains(role)) sink.accept(feature);
        });
        counts = seen;
    }

    @Override
    public long count(Set<Role> wanted) {
        return wanted.stream().mapToLong(role -> counts.getOrDefault(role, 0L)).sum();
    }
}
