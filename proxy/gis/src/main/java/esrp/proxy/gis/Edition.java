package esrp.proxy.gis;

import esrp.lost.mapping.LocalBoundaries;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A map that can be routed by, and the files that it was made of.
 *
 * @param name the {@link MapName} of the files as they were then; null if the map is not all that they hold
 * @param compiled null if there are no files, or while only their areas have been read
 */
record Edition(
        List<Path> files,
        @Nullable String name,
        LocalBoundaries boundaries,
        @Nullable CompiledMap compiled) {
    static final Edition NONE = new Edition(List.of(), null, LocalBoundaries.NONE, null);

    Edition(List<Path> files, @Nullable String name, CompiledMap compiled) {
        this(files, name, compiled.boundaries, compiled);
    }
}
