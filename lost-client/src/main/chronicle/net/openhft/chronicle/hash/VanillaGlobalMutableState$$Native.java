package net.openhft.chronicle.hash;

import net.openhft.chronicle.bytes.BytesStore;

/**
 * The 25 bytes of a map's header that change. Chronicle Map looks for a class of this name, and otherwise generates it
 * and runs javac at every start, which takes half of its time to open.
 */
public final class VanillaGlobalMutableState$$Native implements VanillaGlobalMutableState {
    private static final int SIZE = 25;

    private BytesStore<?, ?> store;
    private long offset;

    @Override
    public int getAllocatedExtraTierBulks() {
        return (int) read(0, 3);
    }

    @Override
    public void setAllocatedExtraTierBulks(int value) {
        write(0, 3, value);
    }

    @Override
    public long getFirstFreeTierIndex() {
        return read(3, 5);
    }

    @Override
    public void setFirstFreeTierIndex(long value) {
        write(3, 5, value);
    }

    @Override
    public long getExtraTiersInUse() {
        return read(8, 5);
    }

    @Override
    public void setExtraTiersInUse(long value) {
        write(8, 5, value);
    }

    @Override
    public long getSegmentHeadersOffset() {
        return read(13, 4);
    }

    @Override
    public void setSegmentHeadersOffset(long value) {
        write(13, 4, value);
    }

    @Override
    public long getDataStoreSize() {
        return read(17, 8);
    }

    @Override
    public void setDataStoreSize(long value) {
        write(17, 8, value);
    }

    @Override
    public long addDataStoreSize(long more) {
        setDataStoreSize(getDataStoreSize() + more);
        return getDataStoreSize();
    }

    @Override
    @SuppressWarnings("rawtypes") // The interface's parameter is raw.
    public void bytesStore(BytesStore bytes, long start, long length) {
        if (length != SIZE) throw new IllegalArgumentException("this version of Chronicle Map has another header");
        store = bytes;
        offset = start;
    }

    @Override
    public BytesStore<?, ?> bytesStore() {
        return store;
    }

    @Override
    public long offset() {
        return offset;
    }

    @Override
    public long maxSize() {
        return SIZE;
    }

    private long read(int at, int width) {
        long value = 0;
        for (int i = 0; i < width; i++) value |= (long) store.readUnsignedByte(offset + at + i) << Byte.SIZE * i;
        return value;
    }

    private void write(int at, int width, long value) {
        for (int i = 0; i < width; i++) store.writeByte(offset + at + i, (byte) (value >>> Byte.SIZE * i));
    }
}
