package esrp.lost.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.CivicReader;
import esrp.codec.location.GmlReader;
import esrp.codec.location.Location;
import esrp.codec.location.LocationXml;
import esrp.codec.sip.SipUri;
import esrp.codec.xml.XmlScanner;
import esrp.lost.area.Area;
import esrp.lost.protocol.Boundary;
import esrp.lost.protocol.Expiry;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An entry as stored: two times, the mapping's texts, what is known of its origin, a kind, and then an area or locations in
 * their standard XML. The entries of version 0.1.0 have no origin.
 */
final class EntryFormat {
    private static final byte AREA = 'A';
    private static final byte ADDRESSES = 'C';
    private static final byte EXACT = 'E';
    private static final byte ORIGIN = 'O';
    private static final int REAFFIRMED = 1;
    private static final int REPORTED = 2;

    private final XmlScanner xml = new XmlScanner();
    private final GmlReader gml = new GmlReader();

    static byte[] write(CachedMapping entry) {
        Lease lease = entry.lease;
        Mapping mapping = entry.mapping;
        ByteBuf out = Unpooled.buffer(1024).writeLong(lease.received()).writeLong(lease.expires());
        put(out, lease.service());
        put(out, mapping.service());
        put(out, mapping.uri().toString());
        put(out, mapping.displayName());
        put(out, mapping.serviceNumber());
        put(out, mapping.source());
        put(out, mapping.sourceId());
        put(out, lease.boundaryKey());
        Location exact = entry.exact();
        out.writeByte(ORIGIN).writeByte(lease.kind().ordinal()).writeLong(lease.version());
        put(out, lease.server());
        put(out, exact != null || entry.witness == null ? null : LocationXml.write(entry.witness));
        Doubt doubt = entry.doubt;
        put(out, doubt == null ? null : LocationXml.write(doubt.where()));
        if (doubt != null) {
            put(out, Objects.toString(doubt.instead(), ""));
            out.writeByte((doubt.reaffirmed() ? REAFFIRMED : 0) | (doubt.reported() ? REPORTED : 0));
        }
        Area area = entry.boundary.area();
        if (area != null) {
            out.writeByte(AREA).writeBytes(area.toBytes());
        } else if (exact != null) {
            put(out.writeByte(EXACT), LocationXml.write(exact));
        } else {
            out.writeByte(ADDRESSES);
            entry.boundary.addresses().forEach(address -> put(out, LocationXml.write(address)));
        }
        return ByteBufUtil.getBytes(out);
    }

    /** Throws an unchecked exception if the bytes are no entry. */
    CachedMapping read(byte[] record) {
        ByteBuffer in = ByteBuffer.wrap(record);
        long received = in.getLong();
        long expires = in.getLong();
        String service = text(in);
        Mapping mapping = new Mapping(text(in), SipUri.of(text(in)), optional(in), optional(in), text(in), text(in));
        String key = text(in);
        if (in.get(in.position()) != ORIGIN) {
            Lease lease = new Lease(service, mapping, Lease.Kind.PLAIN, "", 0, Expiry.UNKNOWN, received, expires, key);
            return entry(in, lease, null, null);
        }
        in.get();
        Lease.Kind kind = Lease.Kind.values()[in.get()];
        long version = in.getLong();
        Lease lease = new Lease(service, mapping, kind, text(in), 0, version, received, expires, key);
        String witness = optional(in);
        return entry(in, lease, witness == null ? null : location(witness), doubt(in));
    }

    private @Nullable Doubt doubt(ByteBuffer in) {
        String where = optional(in);
        if (where == null) return null;
        SipUri instead = SipUri.parse(text(in));
        int flags = in.get();
        return new Doubt(location(where), instead, (flags & REAFFIRMED) != 0, (flags & REPORTED) != 0);
    }

    private CachedMapping entry(ByteBuffer in, Lease lease, @Nullable Location witness, @Nullable Doubt doubt) {
        byte kind = in.get();
        if (kind == EXACT) return CachedMapping.forExactly(lease, location(text(in)));
        Area area = kind == AREA ? Area.fromBytes(take(in, in.remaining())) : null;
        List<CivicAddress> addresses = new ArrayList<>();
        while (in.hasRemaining()) addresses.add((CivicAddress) location(text(in)));
        return new CachedMapping(lease, new Boundary(area, List.copyOf(addresses)), witness, doubt);
    }

    private Location location(String text) {
        xml.reset(text).nextElement();
        return Objects.requireNonNull(CivicReader.isAddress(xml) ? CivicReader.address(xml) : gml.shape(xml));
    }

    private static void put(ByteBuf out, @Nullable String text) {
        byte[] bytes = text == null ? new byte[0] : text.getBytes(UTF_8);
        out.writeInt(bytes.length).writeBytes(bytes);
    }

    private static @Nullable String optional(ByteBuffer in) {
        String text = text(in);
        return text.isEmpty() ? null : text;
    }

    private static String text(ByteBuffer in) {
        return new String(take(in, in.getInt()), UTF_8);
    }

    private static byte[] take(ByteBuffer in, int length) {
        byte[] bytes = new byte[Objects.checkIndex(length, in.remaining() + 1)];
        in.get(bytes);
        return bytes;
    }
}
