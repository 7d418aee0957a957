package esrp.proxy.lane;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.transport.OnEachIo;
import esrp.proxy.wire.Engine;
import esrp.proxy.wire.Peer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class LaneTest implements Engine {
    private final SimpleMeterRegistry registry = new SimpleMeterRegistry();
    private final AtomicInteger turns = new AtomicInteger();
    private final Semaphore alarms = new Semaphore(0);
    private Lanes lanes;
    private long deadline = Long.MAX_VALUE;
    private volatile boolean closed;

    @OnEachIo
    void tasksPastAFullRingAllRunInOrder(Io io) {
        Executor lane = start(io);
        CompletableFuture<Void> unstuck = new CompletableFuture<>();
        List<Integer> ran = new ArrayList<>();
        List<Integer> posted = IntStream.range(0, 3 * LaneInbox.SLOTS).boxed().toList();

        lane.execute(unstuck::join);
        posted.forEach(task -> lane.execute(() -> ran.add(task)));
        unstuck.complete(null);

        assertThat(CompletableFuture.supplyAsync(() -> ran, lane).join()).isEqualTo(posted);
        assertThat(registry.get("esrp.lane.ring.full")
                        .tag("input", "task")
                        .counter()
                        .count())
                .isPositive();
    }

    @OnEachIo
    void aSleepingLaneNeverMissesATask(Io io) {
        Executor lane = start(io);
        int[] ran = {0};

        for (int i = 0; i < 2000; i++) {
            CompletableFuture.runAsync(() -> ran[0]++, lane).join();
        }

        assertThat(ran[0]).isEqualTo(2000);
    }

    @OnEachIo
    void aFaultIsCountedAndTheLaneGoesOn(Io io) {
        Executor lane = start(io);

        lane.execute(() -> {
            throw new StackOverflowError("planted");
        });

        assertThat(CompletableFuture.supplyAsync(() -> "alive", lane).join()).isEqualTo("alive");
        assertThat(registry.get("esrp.lane.errors").counter().count()).isEqualTo(1);
    }

    @OnEachIo
    void theEngineIsWokenAtADeadlineThatMovedEitherWay(Io io) throws Exception {
        Executor lane = start(io);

        CompletableFuture.runAsync(() -> deadline = System.nanoTime() + SECONDS.toNanos(3600), lane)
                .join();
        lane.execute(() -> deadline = System.nanoTime() + MILLISECONDS.toNanos(20));
        alarms.acquire();
        CompletableFuture.runAsync(() -> deadline = System.nanoTime() + MILLISECONDS.toNanos(20), lane)
                .join();
        lane.execute(() -> deadline = System.nanoTime() + MILLISECONDS.toNanos(60));

        assertThat(alarms.tryAcquire(20, SECONDS)).isTrue();
    }

    @OnEachIo
    void anIdleLaneTakesNoTurnsAndClosingItClosesTheEngine(Io io) throws Exception {
        CompletableFuture.runAsync(() -> deadline = System.nanoTime() + SECONDS.toNanos(3600), start(io))
                .join();
        int before = turns.get();

        Thread.sleep(200);

        assertThat(turns.get() - before).isLessThan(5);
        lanes.close();
        assertThat(closed).isTrue();
    }

    @AfterEach
    void stop() {
        lanes.close();
    }

    private Executor start(Io io) {
        lanes = new Lanes(1, io, registry);
        Lane lane = lanes.get(0);
        lane.loop().submit(() -> lane.drive(this, turns::incrementAndGet)).syncUninterruptibly();
        return task -> lane.post(engine -> engine.onTask(task));
    }

    @Override
    public void onTask(Runnable task) {
        task.run();
    }

    @Override
    public void onTime() {
        deadline = Long.MAX_VALUE;
        alarms.release();
    }

    @Override
    public long nextDeadlineNanos() {
        return deadline;
    }

    @Override
    public void close() {
        closed = true;
    }

    @Override
    public void onMessage(ByteBuf message, Peer source, long arrivalNanos) {}

    @Override
    public void onOversized(ByteBuf head, Peer source) {}

    @Override
    public void onSendFailed(long ticket) {}
}
