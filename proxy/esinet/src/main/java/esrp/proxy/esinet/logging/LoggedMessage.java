package esrp.proxy.esinet.logging;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.proxy.esinet.logging.LogEvent.Direction;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;

/** A copy of a SIP message that came or went. */
record LoggedMessage(ByteBuf bytes, Direction direction, Peer peer) implements PendingEvents {

    @Override
    public void write(KnownCalls calls, Consumer<LogEvent> out) {
        SipMessage message = new SipMessage().wrap(bytes);
        String sipCallId = message.callId().toString();
        CallIds known = calls.withSipId(sipCallId);
        Method method = message.method();
        if (known == null && method == Method.OPTIONS) return;
        if (known == null && (method == Method.SUBSCRIBE || method == Method.NOTIFY)) {
            LogEvent location = LocationFetch.eventFor(message, direction, calls);
            if (location != null) out.accept(location.going(direction).at(peer));
            return;
        }
        CallIds call = known != null ? known : new CallIds(null, null, sipCallId);
        out.accept(
                event("CallSignalingMessage", call).with("text", text(message)).with("protocol", "sip"));
        if (!message.isRequest()) return;
        if (method == Method.MESSAGE) out.accept(event("Message", call).with("text", body(message)));
        if (direction == Direction.INCOMING) LocationFetch.expect(message, call, calls);
    }

    private LogEvent event(String type, CallIds call) {
        return new LogEvent(type).about(call).going(direction).at(peer);
    }

    static String text(SipMessage message) {
        return message.buffer().toString(message.start(), message.length(), UTF_8);
    }

    static String body(SipMessage message) {
        return message.buffer().toString(message.bodyStart(), message.bodyLength(), UTF_8);
    }
}
