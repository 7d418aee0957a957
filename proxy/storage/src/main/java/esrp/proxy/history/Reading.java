package esrp.proxy.history;

import static java.util.Objects.requireNonNull;

import esrp.proxy.journal.Courtesy;
import esrp.proxy.journal.Lines;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One request's view of some files: through the index as far as that has come, and line by line from there on. So an
 * answer is up to date, and comes even with no index at all. One thread uses it.
 */
final class Reading implements AutoCloseable {
    /** How much one request reads without the index: some 140,000 calls. */
    private static final long MAX_SCANNED_BYTES = 128 << 20;

    /** How many lines it parses. */
    private static final int MAX_PARSED = 50_000;

    /** Lines are written when set-up ends, so after this many in a row that ended too early, all did. */
    private static final int TOO_EARLY_IN_A_ROW = 256;

    /** Is shown lines, mostly the newer first. Some may not have the term that was asked for. */
    interface Visitor {
        void onLine(CallRecord line) throws IOException;

        /** Lines of an earlier time are of no use any more. */
        default long floor() {
            return 0;
        }

        /** Is shown an entry of the index, and says whether it wants the line too. */
        default boolean wants(Index.Page page, int entry) {
            return true;
        }
    }

    private final List<LineFile> files;
    private final @Nullable Index index;
    private final List<Index.Part> parts = new ArrayList<>();
    private final Map<Long, LineFile> byMark = new HashMap<>();
    private final Map<Long, Long> indexedTo = new HashMap<>();
    private final Map<LineFile, FileChannel> opened = new HashMap<>();
    private final Courtesy courtesy = new Courtesy();
    private final long oldest;
    private long scannedBytes;
    private int parsed;
    private boolean isCutShort;

    /** Nothing before {@code oldest} is shown. */
    Reading(LineFile.Lister lister, @Nullable Index index, long oldest) throws IOException {
        this.index = index;
        this.oldest = oldest;
        List<Index.Part> known = index == null ? List.of() : index.parts();
        files = lister.list();
        files.forEach(file -> byMark.put(file.mark(), file));
        known.forEach(part -> indexedTo.merge(part.mark(), part.end(), Math::max));
        // A file that has shrunk was edited, and its entries point at the wrong lines.
        indexedTo
                .entrySet()
                .removeIf(end -> !byMark.containsKey(end.getKey())
                        || requireNonNull(byMark.get(end.getKey())).size() < end.getValue());
        known.stream().filter(part -> indexedTo.containsKey(part.mark())).forEach(parts::add);
    }

    Coverage coverage() {
        return isCutShort ? Coverage.LIMIT : Coverage.COMPLETE;
    }

    /**
     * Shows every line between the times that has one of the terms.
     *
     * @param hint text that each such line holds, which spares parsing the others
     */
    void visit(Set<String> terms, SearchText hint, long since, long until, Visitor visitor) throws IOException {
        long from = Math.max(since, oldest);
        for (LineFile file : files) scan(file, indexedTo.getOrDefault(file.mark(), 0L), hint, from, until, visitor);
        Index.Page page = new Index.Page();
        long[] hashes = terms.stream().mapToLong(Terms::hash).toArray();
        for (Index.Part part : parts) {
            if (part.last() < Math.max(from, visitor.floor())) break;
            if (part.first() >= until) continue;
            for (long hash : hashes) follow(part, hash, from, until, page, visitor);
        }
    }

    /** Shows the newest lines that hold the text, indexed or not. */
    void scanAll(SearchText text, long since, long until, Visitor visitor) throws IOException {
        scannedBytes = 0;
        long from = Math.max(since, oldest);
        for (LineFile file : files) {
            boolean isOutside = indexedTo.getOrDefault(file.mark(), 0L) == file.size()
                    && parts.stream()
                            .filter(part -> part.mark() == file.mark())
                            .allMatch(part -> part.first() >= until || part.last() < Math.max(from, visitor.floor()));
            if (!isOutside) scan(file, 0, text, from, until, visitor);
        }
    }

    private void follow(Index.Part part, long hash, long since, long until, Index.Page page, Visitor visitor)
            throws IOException {
        long time = until;
        long position = 0;
        do {
            courtesy.giveWay();
            requireNonNull(index).read(part, hash, Math.max(since, visitor.floor()), time, position, page);
            for (int i = 0; i < page.count; i++) {
                time = page.times[i];
                position = page.positions[i];
                if (time < visitor.floor()) return;
                // What has been indexed since this request began was among the lines that it scanned.
                if (position >= part.end() || !visitor.wants(page, i)) continue;
                if (!mayParse()) return;
                byte[] bytes = Lines.at(open(requireNonNull(byMark.get(part.mark()))), position);
                CallRecord line = new CallRecord(Lines.json(bytes, 0, bytes.length));
                if (line.millis() == time) visitor.onLine(line);
            }
        } while (page.count == Index.Page.SIZE);
    }

    private void scan(LineFile file, long from, SearchText hint, long since, long until, Visitor visitor)
            throws IOException {
        if (from >= file.size()) return;
        int[] tooEarly = {0};
        Lines.backwards(open(file), from, file.size(), (bytes, start, end, position) -> {
            courtesy.giveWay();
            scannedBytes += end - start;
            if (scannedBytes > MAX_SCANNED_BYTES) {
                isCutShort = true;
                return false;
            }
            if (!hint.occursIn(bytes, start, end)) return true;
            if (!mayParse()) return false;
            CallRecord line = new CallRecord(Lines.json(bytes, start, end));
            if (line.millis() < 0) return true;
            tooEarly[0] = line.endMillis() < Math.max(since, visitor.floor()) ? tooEarly[0] + 1 : 0;
            if (line.millis() >= since && line.millis() < until) visitor.onLine(line);
            return tooEarly[0] < TOO_EARLY_IN_A_ROW;
        });
    }

    private boolean mayParse() {
        courtesy.giveWay();
        isCutShort |= ++parsed > MAX_PARSED;
        return parsed <= MAX_PARSED;
    }

    /** Whether a later record of the same call has taken this one's place. */
    boolean isReplaced(CallRecord call) throws IOException {
        if (!call.isProvisional()) return false;
        List<CallRecord> later = new ArrayList<>();
        visit(
                Set.of(Terms.ofIdentifier(call.id())),
                new SearchText(call.id()),
                call.millis(),
                call.millis() + 1,
                other -> {
                    boolean isLater = !other.isProvisional() || other.endMillis() > call.endMillis();
                    if (other.id().equals(call.id()) && isLater) later.add(other);
                });
        return !later.isEmpty();
    }

    private FileChannel open(LineFile file) throws IOException {
        FileChannel content = opened.get(file);
        if (content == null) content = file.open();
        opened.put(file, content);
        return content;
    }

    @Override
    public void close() throws IOException {
        for (FileChannel content : opened.values()) content.close();
    }
}
