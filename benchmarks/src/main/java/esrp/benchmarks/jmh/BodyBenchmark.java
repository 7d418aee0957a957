package esrp.benchmarks.jmh;

import esrp.codec.data.AdditionalData;
import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.SipMessage;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** The standard call's body: its parts, its location and its additional data, each alone and all together. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 1, jvmArgsAppend = "-Dio.netty.leakDetection.level=disabled")
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@State(Scope.Thread)
public class BodyBenchmark {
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
