package esrp.proxy.time;

/** An open-addressed map from keys that are already hashes to positions. Key and value share a cache line. */
final class PositionIndex {
    // Pairs of a key and its position plus one; zero marks a free pair.
    private long[] pairs = new long[2 * 1024];
    private int size;

    /** The position, or -1. */
    long get(long key) {
        return pairs[find(key) + 1] - 1;
    }

    void put(long key, long position) {
        int at = find(key);
        size += pairs[at + 1] == 0 ? 1 : 0;
        pairs[at] = key;
        pairs[at + 1] = position + 1;
        if (size > pairs.length / 3) grow();
    }

    /** Removes the key unless it has since been given another position. */
    void remove(long key, long position) {
        int gap = find(key);
        if (pairs[gap + 1] != position + 1) return;
        size--;
        int mask = pairs.length - 1;
        for (int at = (gap + 2) & mask; pairs[at + 1] != 0; at = (at + 2) & mask) {
            if (((at - home(pairs[at])) & mask) >= ((at - gap) & mask)) {
                pairs[gap] = pairs[at];
                pairs[gap + 1] = pairs[at + 1];
                gap = at;
            }
        }
        pairs[gap + 1] = 0;
    }

    private int find(long key) {
        int at = home(key);
        while (pairs[at + 1] != 0 && pairs[at] != key) at = (at + 2) & (pairs.length - 1);
        return at;
    }

    private int home(long key) {
        return (int) (key >>> 24) & (pairs.length - 2);
    }

    private void grow() {
        long[] old = pairs;
        pairs = new long[old.length * 2];
        size = 0;
        for (int at = 0; at < old.length; at += 2) {
            if (old[at + 1] != 0) put(old[at], old[at + 1] - 1);
        }
    }
}
