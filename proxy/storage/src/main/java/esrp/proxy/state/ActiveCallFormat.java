package esrp.proxy.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.sip.SipUri;
import esrp.proxy.call.ActiveCall;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** The records of the {@code active-calls} log. A key alone ends a call; a key with more starts or replaces one. */
final class ActiveCallFormat {
    static final int VERSION = 1;

    private static final int FIXED_BYTES = 2 * Long.BYTES + Integer.BYTES;

    /** So that a queue's URI is parsed and held once, however many calls it has. */
    private final Map<String, SipUri> queues = new HashMap<>();

    static byte[] active(ActiveCall call) {
        byte[] callId = call.sipCallId().getBytes(ISO_8859_1);
        byte[] queue = call.queue().toString().getBytes(UTF_8);
        return ByteBuffer.allocate(FIXED_BYTES + callId.length + queue.length)
                .putLong(call.key())
                .putLong(call.expiresMillis())
                .putInt(callId.length)
                .put(callId)
                .put(queue)
                .array();
    }

    static byte[] ended(long key) {
        return ByteBuffer.allocate(Long.BYTES).putLong(key).array();
    }

    /** Replays one record. One that makes no sense is passed over. */
    void apply(byte[] record, Map<Long, ActiveCall> calls) {
        ByteBuffer in = ByteBuffer.wrap(record);
        if (record.length == Long.BYTES) calls.remove(in.getLong());
        if (record.length < FIXED_BYTES) return;
        long key = in.getLong();
        long expires = in.getLong();
        int idLength = in.getInt();
        if (idLength < 0 || idLength > in.remaining()) return;
        String callId = new String(record, FIXED_BYTES, idLength, ISO_8859_1);
        String uri = new String(record, FIXED_BYTES + idLength, in.remaining() - idLength, UTF_8);
        SipUri queue = queues.computeIfAbsent(uri, SipUri::parse);
        if (queue != null) calls.put(key, new ActiveCall(key, callId, queue, expires));
    }
}
