package esrp.proxy.gis.address;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.CivicAddress;
import esrp.lost.mapping.Addresses;
import esrp.lost.mapping.LocalArea;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The compiled addresses. Only the localities and the zones are on the heap. Safe on any thread. */
public final class AddressIndex implements Addresses, AutoCloseable {
    /** How a look-up ended: the step that decided, or why none did. */
    public enum Step {
        POINT,
        CENTRELINE,
        STREET,
        CITY,
        COUNTY,
        SEVERAL_AREAS,
        NONE
    }

    /** Is called on the thread of a look-up. */
    public interface Listener {
        default void lookedUp(Step step) {}

        /** The file cannot be read. The look-up has found nothing. */
        default void damaged(Throwable cause) {}
    }

    private final Path file;
    private final long points;
    private final long centrelines;
    private final Gazetteer gazetteer;
    private final Zones zones;
    private volatile Listener listener = new Listener() {};
    private volatile @Nullable ShelfFile shelves;
    private volatile boolean closed;

    /** Takes what {@link AddressCompiler#finish} wrote. The file is opened when it is first needed. */
    public AddressIndex(Path file, DataInputStream tables, List<LocalArea> areas) throws IOException {
        this.file = file;
        points = tables.readLong();
        centrelines = tables.readLong();
        gazetteer = Gazetteer.read(tables);
        zones = Zones.read(tables, areas);
    }

    public long points() {
        return points;
    }

    public long centrelines() {
        return centrelines;
    }

    public void listen(Listener value) {
        listener = value;
    }

    /** Opens the file now. The first one in a process takes a second or two. */
    public void open() throws IOException {
        shelves().rows(Shelf.ofLocalities(0));
    }

    @Override
    public @Nullable Match find(String service, CivicAddress address, long now) {
        AddressSearch.Found found;
        try {
            found = new AddressSearch(address, gazetteer, shelves(), now).run();
        } catch (IOException | RuntimeException | InternalError e) {
            // InternalError is how the JVM reports a mapped file that was cut short.
            if (!closed) listener.damaged(e);
            return null;
        }
        Match match = found == null ? null : decide(found, service, now);
        listener.lookedUp(
                found == null || match == null ? Step.NONE : match.area() == null ? Step.SEVERAL_AREAS : found.step());
        return match;
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (shelves != null) shelves.close();
    }

    /** Polygons with one URI count as one area. */
    private @Nullable Match decide(AddressSearch.Found found, String service, long now) {
        LocalArea area = zones.serving(found.rows().get(0).zone(), service, now);
        String source = new String(found.rows().get(0).source(), UTF_8);
        String basis = switch (found.step()) {
            case POINT -> "address point " + source;
            case CENTRELINE -> "centreline " + source;
            case STREET -> "the address's street";
            case CITY -> "the address's city";
            default -> "the address's county";
        };
        for (Row row : found.rows()) {
            LocalArea other = zones.serving(row.zone(), service, now);
            if (other != area
                    && (other == null
                            || area == null
                            || !other.mapping().uri().equals(area.mapping().uri()))) {
                return new Match(null, source.isEmpty() ? basis : "the address");
            }
        }
        return area == null ? null : new Match(area, basis);
    }

    private ShelfFile shelves() throws IOException {
        ShelfFile open = shelves;
        return open != null ? open : openOnce();
    }

    private synchronized ShelfFile openOnce() throws IOException {
        ShelfFile open = shelves;
        if (closed) {
            throw new IOException(file + " is closed");
        } else if (open == null) {
            shelves = open = new ShelfFile(file);
        }
        return open;
    }
}
