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
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An entry as stored: two times, the mapping's texts, a kind, and then an area or locations in their standard XML. */
final class EntryFormat {
    private static final byte AREA = 'A';
    private static final byte ADDRESSES = 'C';
    private static final byte EXACT = 'E';

    private final XmlScanner xml = new XmlScanner();
    private final GmlReader gml = new GmlReader();

    static byte[] write(Entry entry) {
        Entry.Lease lease = entry.lease;
        Mapping mapping = entry.mapping;
        ByteBuf out = Unpooled.buffer().writeLong(lease.received()).writeLong(lease.expires());
        put(out, lease.service());
        put(out, mapping.service());
        put(out, mapping.uri().toString());
        put(out, mapping.displayName());
        put(out, mapping.serviceNumber());
        put(out, mapping.source());
        put(out, mapping.sourceId());
        put(out, lease.boundaryKey());
        Area area = entry.boundary.area();
        if (area != null) {
            out.writeByte(AREA).writeBytes(area.toBytes());
        } else if (entry.exact != null) {
            put(out.writeByte(EXACT), LocationXml.write(entry.exact));
        } else {
            out.writeByte(ADDRESSES);
            entry.boundary.addresses().forEach(address -> put(out, LocationXml.write(address)));
        }
        return ByteBufUtil.getBytes(out);
    }

    /** Throws an unchecked exception if the bytes are no entry. */
    Entry read(byte[] record) {
        ByteBuffer in = ByteBuffer.wrap(record);
        long received = in.getLong();
        long expires = in.getLong();
        String service = text(in);
        Mapping mapping = new Mapping(text(in), SipUri.of(text(in)), optional(in), optional(in), text(in), text(in));
        Entry.Lease lease = new Entry.Lease(service, mapping, received, expires, text(in));
        byte kind = in.get();
        if (kind == AREA) {
            return Entry.forArea(lease, Area.fromBytes(take(in, in.remaining())));
        } else if (kind == EXACT) {
            return Entry.forExactly(lease, location(in));
        }
        List<CivicAddress> addresses = new ArrayList<>();
        while (in.hasRemaining()) {
            addresses.add((CivicAddress) location(in));
        }
        return Entry.forAddresses(lease, addresses);
    }

    private Location location(ByteBuffer in) {
        xml.reset(text(in)).nextElement();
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
