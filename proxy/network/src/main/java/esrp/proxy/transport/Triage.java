package esrp.proxy.transport;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.text.Span;
import esrp.proxy.lane.Lane;
import esrp.proxy.time.Timers;
import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.util.Arrays;

/**
 * Chooses what to drop when datagrams come faster than a lane can even refuse them. The kernel would drop at random, and end
 * calls in progress. This drops only requests that start something new, which their senders repeat, and a busy source's first.
 */
final class Triage {
    /** Past these parts of the ring, new requests are taken only from quiet sources, and then from none. */
    private static final double TIGHT = 0.6;

    private static final double RESERVED = 0.75;

    private static final int QUIET_PER_SECOND = 20;
    private static final int SOURCES = 4_096;

    private final Lane lane;
    private final SipMessage scratch;
    private final byte[] taken = new byte[SOURCES];
    private long countedSince;

    Triage(Lane lane, SipMessage scratch) {
        this.lane = lane;
        this.scratch = scratch;
    }

    boolean admits(ByteBuf datagram, InetAddress source, long now) {
        double used = lane.ringUse();
        if (used < TIGHT || !startsSomething(datagram)) return true;
        if (now - countedSince >= Timers.SECOND) {
            Arrays.fill(taken, (byte) 0);
            countedSince = now;
        }
        int slot = Math.floorMod(Span.mix(countedSince, source.hashCode()), SOURCES);
        if (used >= RESERVED || taken[slot] == QUIET_PER_SECOND) {
            lane.countDropped();
            return false;
        }
        taken[slot]++;
        return true;
    }

    private boolean startsSomething(ByteBuf datagram) {
        SipMessage message = scratch.wrap(datagram);
        return message.isRequest()
                && message.method() != Method.CANCEL
                && message.to().tag().isEmpty();
    }
}
