package esrp.proxy.classify;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.codec.sip.UriView;
import esrp.codec.text.Span;
import esrp.proxy.time.ExpiringLog;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.Responses;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import io.netty.util.NetUtil;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The way back to each of the newest callers, for callbacks (RFC 7090). A callback has a Call-ID of its own, and so may
 * come to any lane: this is shared, behind a lock that is held for one short copy.
 */
public final class RecentCallers {
    public static final int MAX_CALLERS = 100_000;

    private static final long AFTER_CALL = 30 * 60 * Timers.SECOND;
    private static final long LONGEST_CALL = 4 * 3_600 * Timers.SECOND;
    private static final long MAX_BYTES = 48L << 20;
    private static final int MAX_TEXT_BYTES = 2_048;
    private static final int MAX_NAMES = 4;
    /** A number this short means one person only within its own domain. */
    private static final int LONGEST_EXTENSION = 6;

    // Each caller has one record, under a key of its own; its Contact and its numbers point to that.
    private final ExpiringLog callers;
    private final ExpiringLog names;
    private final long seed;

    public RecentCallers(long seed, Runnable onEvicted) {
        this.seed = seed;
        this.callers = new ExpiringLog(MAX_CALLERS, MAX_BYTES, onEvicted);
        this.names = new ExpiringLog(MAX_CALLERS * MAX_NAMES, MAX_BYTES, () -> {});
    }

    /** Remembers a caller, by the call's serial number, for as long as a call can last. */
    void remember(long serial, SipMessage request, Peer path, long now) {
        Set<String> known = new LinkedHashSet<>();
        List<String> contacts = uris(request, Header.CONTACT);
        contacts.stream().limit(1).map(RecentCallers::addressOf).forEach(known::add);
        for (Header header : List.of(Header.P_ASSERTED_IDENTITY, Header.FROM)) {
            for (String identity : uris(request, header)) {
                String number = numberOf(identity);
                known.add(number);
                if (number.length() <= LONGEST_EXTENSION) {
                    known.add(addressOf(identity));
                }
            }
        }
        known.removeIf(name -> name.contains("anonymous.invalid"));
        boolean direct =
                request.first(Header.VIA) < 0 || values(request, Header.VIA).size() == 1;
        String contact = direct && !contacts.isEmpty() ? contacts.get(0) : "";
        byte[] text = (contact + '\n' + String.join(", ", values(request, Header.RECORD_ROUTE))).getBytes(ISO_8859_1);
        int length = text.length <= MAX_TEXT_BYTES ? text.length : 0;
        long[] keys = known.stream()
                .limit(MAX_NAMES)
                .mapToLong(name -> keyOf(name, path.isTrusted()))
                .toArray();
        synchronized (this) {
            ByteBuf record =
                    callers.append(serial, path.packedLength() + 4 + length, now, now + LONGEST_CALL + AFTER_CALL);
            path.pack(record);
            record.writeShort(Responses.sentByPort(request.via(), path))
                    .writeShort(length)
                    .writeBytes(text, 0, length);
            for (long key : keys) {
                names.append(key, Long.BYTES, now, now + 6 * LONGEST_CALL).writeLong(serial);
            }
        }
    }

    /** Starts the caller's last 30 minutes. */
    public synchronized void callEnded(long serial, long now) {
        callers.renew(serial, now + AFTER_CALL);
    }

    /** The way to the caller whose Contact or number this is, or null. */
    synchronized Verdict.@Nullable Direct find(String requestUri, Network network, long now) {
        ByteBuf record = recordOf(requestUri, true, now);
        if (record == null) {
            record = recordOf(requestUri, false, now);
        }
        Peer peer = record == null ? null : Peer.unpack(record, network);
        if (record == null || peer == null) {
            return null;
        }
        int port = record.readUnsignedShort();
        String[] text = record.readCharSequence(record.readUnsignedShort(), ISO_8859_1)
                .toString()
                .split("\n", 2);
        Peer path = network.isConnected(peer) ? peer : Responses.atPort(peer, port, network);
        // A phone that called directly knows its Contact; a network between knows the number.
        SipUri contact = SipUri.parse(text[0]);
        SipUri target = SipUri.of("sip:" + NetUtil.toSocketAddressString(path.host(), path.port()));
        return new Verdict.Direct(
                target,
                contact != null ? contact.toString() : requestUri,
                List.of(path),
                text.length > 1 ? text[1] : "");
    }

    // Anyone can claim a number, so a call that a trusted peer brought outranks a stranger's, even a newer one.
    private @Nullable ByteBuf recordOf(String requestUri, boolean trusted, long now) {
        for (String name : List.of(addressOf(requestUri), numberOf(requestUri))) {
            ByteBuf pointer = names.find(keyOf(name, trusted), now);
            ByteBuf record = pointer == null ? null : callers.find(pointer.readLong(), now);
            if (record != null) {
                return record;
            }
        }
        return null;
    }

    private long keyOf(String name, boolean trusted) {
        return Span.of(name).hash(trusted ? seed : ~seed);
    }

    private static String addressOf(String uri) {
        SipUri parsed = SipUri.parse(uri);
        return parsed != null ? parsed.identity() : uri;
    }

    private static String numberOf(String uri) {
        String digits = DialStrings.digits(new UriView().wrap(Span.of(uri)).user());
        return digits.isEmpty() ? addressOf(uri) : digits;
    }

    private static List<String> uris(SipMessage request, Header header) {
        return values(request, header).stream()
                .map(value -> new Address().wrap(Span.of(value)).uri().toString())
                .toList();
    }

    private static List<String> values(SipMessage request, Header header) {
        List<String> texts = new ArrayList<>();
        for (HeaderValues values = new HeaderValues().wrap(request, header); texts.size() < 16 && values.next(); ) {
            texts.add(values.value().toString());
        }
        return texts;
    }

    public synchronized int size() {
        return callers.size();
    }
}
