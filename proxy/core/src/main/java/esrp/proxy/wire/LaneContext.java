package esrp.proxy.wire;

import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipRepair;
import esrp.codec.sip.SipWriter;
import esrp.proxy.time.Timers;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * All that the core on one lane takes from outside.
 *
 * @param random unpredictable in production, since branches and tags come from it
 * @param seed a secret for hashing senders' text, the same on all nodes that share a signing key
 * @param writer the lane's one writer: finish each message before starting another
 */
public record LaneContext(
        Network network, Resolver resolver, Timers timers, RandomGenerator random, long seed, SipWriter writer) {
    private static final int ROOM_FOR_EDITS = 768;

    /** Starts a short message of this proxy's own. */
    public SipWriter compose() {
        return writer.into(network.allocate(ROOM_FOR_EDITS));
    }

    /** Starts an edited copy of a message. */
    public SipWriter edit(SipMessage message) {
        return writer.edit(message, network.allocate(message.length() + ROOM_FOR_EDITS));
    }

    /** A regular copy of a message that {@linkplain SipMessage#needsRepair needs repair}. The caller releases it. */
    public ByteBuf repair(SipMessage message) {
        return SipRepair.write(message, edit(message));
    }

    /** Hands an answer from any thread to this lane. A failure arrives as null. */
    public <T> void whenDone(CompletableFuture<T> answer, Consumer<@Nullable T> then) {
        answer.whenComplete((value, failure) -> network.execute(() -> then.accept(value)));
    }
}
