package esrp.proxy.lane;

import static java.util.concurrent.TimeUnit.SECONDS;

import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import esrp.proxy.metrics.EnumCounter;
import esrp.proxy.wire.Engine;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.security.SecureRandom;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** All the lanes, and the rule that gives each call to one of them. */
public final class Lanes implements AutoCloseable {
    private static final long STOP_SECONDS = 5;

    enum Input {
        MESSAGE,
        TASK
    }

    private final Io io;
    private final Lane[] lanes;
    /** Secret, so that a sender cannot aim its calls at one lane. */
    private final long seed = new SecureRandom().nextLong();

    private final EnumCounter<Input> full;
    private final Counter errors;

    public Lanes(int count, Io io, MeterRegistry registry) {
        this.io = io;
        full = new EnumCounter<>(
                registry,
                "esrp.lane.ring.full",
                "Inputs that met a full ring: a datagram is dropped, a stream or a task waits",
                "input",
                Input.class);
        errors = Counter.builder("esrp.lane.errors")
                .description("Exceptions that reached a lane's loop")
                .register(registry);
        lanes = new Lane[count];
        for (int i = 0; i < count; i++) {
            lanes[i] = new Lane(i, this);
            Gauge.builder("esrp.lane.ring.used", lanes[i], lane -> (double) lane.unread() / LaneInbox.SLOTS)
                    .description("The part of a lane's ring that holds unread input")
                    .baseUnit("ratio")
                    .tag("lane", Integer.toString(i))
                    .register(registry);
        }
    }

    public Io io() {
        return io;
    }

    public int count() {
        return lanes.length;
    }

    public Lane get(int index) {
        return lanes[index];
    }

    /** A saved call has only the start of a long Call-ID, so the rest plays no part. */
    public Lane of(Span callId) {
        Span kept = callId.length() > Call.MAX_TEXT_LENGTH ? callId.subSequence(0, Call.MAX_TEXT_LENGTH) : callId;
        return lanes[(int) ((kept.hash(seed) >>> 32) * lanes.length >>> 32)];
    }

    /** From any thread: has every lane run the action. */
    public void postToAll(Consumer<Engine> action) {
        for (Lane lane : lanes) lane.post(action);
    }

    void countFull(Input input) {
        full.increment(input);
    }

    void countError() {
        errors.increment();
    }

    /** Closes the engines and every socket that is left, and ends the threads. */
    @Override
    public void close() {
        for (Lane lane : lanes) {
            if (!lane.loop().isShuttingDown()) {
                lane.loop().submit(lane::stop).awaitUninterruptibly(STOP_SECONDS, SECONDS);
            }
        }
        for (Lane lane : lanes) lane.loop().shutdownGracefully(0, STOP_SECONDS, SECONDS);
        for (Lane lane : lanes) {
            try {
                if (lane.loop().terminationFuture().awaitUninterruptibly(STOP_SECONDS, SECONDS)) lane.discardUnread();
            } catch (Exception e) {
                LoggerFactory.getLogger(Lanes.class).warn("Lane {} did not stop cleanly", lane.index(), e);
            }
        }
    }
}
