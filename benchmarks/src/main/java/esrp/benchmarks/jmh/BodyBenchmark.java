package esrp.benchmarks.jmh;

import esrp.codec.data.AdditionalData;
import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.SipMessage;
import io.netty.buffer.ByteBuf;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;

/** The standard call's body: its parts, its location and its additional data, each alone and all together. */
public class BodyBenchmark extends ShortBenchmark {
    private final ByteBuf buffer = SampleInvites.received(SampleInvites.standard());
    private final SipMessage message = new SipMessage().wrap(buffer);
    private final Body body = new Body().read(message);
    private final PidfReader reader = new PidfReader();
    private final AdditionalData data = new AdditionalData();

    @TearDown
    public void release() {
        buffer.release();
    }

    @Benchmark
    public int parts() {
        return body.read(message).count();
    }

    @Benchmark
    public Pidf location() {
        int part = body.first(PartKind.PIDF);
        return reader.read(buffer, body.start(part), body.end(part));
    }

    @Benchmark
    public int purposes() {
        return data.purposes(message, body, null);
    }

    @Benchmark
    public int damage() {
        return data.damaged(body);
    }

    @Benchmark
    public int partsLocationAndPurposes(Blackhole sink) {
        body.read(message);
        Pidf pidf = location();
        sink.consume(pidf);
        return data.purposes(message, body, pidf);
    }
}
