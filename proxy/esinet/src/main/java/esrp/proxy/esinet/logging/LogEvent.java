package esrp.proxy.esinet.logging;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.metrics.EnumCounter;
import esrp.proxy.wire.Peer;
import io.netty.util.NetUtil;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One event's own members. {@link EventLog#log} adds the time, the element and the agency, and takes it over. */
public final class LogEvent {

    /** Whether the thing that is logged came to this element or left it. */
    public enum Direction {
        INCOMING,
        OUTGOING
    }

    private static final int BYTES_PER_MEMBER = 64;

    final ObjectNode members = JSON.createObjectNode();

    private int bytes;

    /** {@code type} is the type's name without its {@code LogEvent} ending. */
    public LogEvent(String type) {
        with("logEventType", type + "LogEvent");
    }

    /** A null value is left out. */
    public LogEvent with(String name, @Nullable String value) {
        if (value != null) {
            members.put(name, value);
            bytes += BYTES_PER_MEMBER + value.length();
        }
        return this;
    }

    public LogEvent with(String name, long value) {
        members.put(name, value);
        return this;
    }

    /** Adds an array of objects that each have a {@code type} and a {@code value}. */
    public LogEvent withPairs(String name, Map<String, String> pairs) {
        ArrayNode array = members.putArray(name);
        pairs.forEach((type, value) -> {
            array.addObject().put("type", type).put("value", value);
            bytes += BYTES_PER_MEMBER + value.length();
        });
        return this;
    }

    public LogEvent going(Direction direction) {
        return with("direction", EnumCounter.label(direction));
    }

    /** Names the other end. */
    public LogEvent at(Peer peer) {
        return with("ipAddressPort", NetUtil.toSocketAddressString(peer.host(), peer.port()));
    }

    LogEvent about(@Nullable CallIds call) {
        return call == null
                ? this
                : with("callId", call.call())
                        .with("incidentId", call.incident())
                        .with("callIdSip", call.sip());
    }

    int bytes() {
        return bytes;
    }
}
