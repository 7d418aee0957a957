package esrp.proxy.simulator;

import static esrp.proxy.time.Timers.MILLISECOND;
import static esrp.proxy.time.Timers.SECOND;
import static java.time.Duration.ofSeconds;

import esrp.proxy.core.ProxyCore;
import esrp.proxy.core.Setup;
import esrp.proxy.select.Policy;
import esrp.proxy.story.MemoryProxy;
import esrp.proxy.story.Timeline;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One seed's world: some minutes of calls and upsets, and then as many hours as the last of them takes to end. */
final class Run {
    static final int CALLS = 2_000;

    private static final long BUSY_MILLIS = 120_000;
    private static final int LAST_HOUR = 48;

    final Timeline time = new Timeline();
    final List<CallFile> files = new ArrayList<>();
    final Dice dice;
    final Weather weather;
    final Tally tally;
    final Referee referee;
    final Internet internet;

    /** How many times the proxy has been started, and configured. */
    int life;

    int configurations;
    int variant;

    private final @Nullable Consumer<String> trace;
    private MemoryProxy proxy;
    private Invariant.@Nullable Breach breach;

    Run(long seed, Tally tally, @Nullable Consumer<String> trace) {
        this.dice = new Dice(seed);
        this.weather = Weather.roll(dice);
        this.tally = tally;
        this.trace = trace;
        this.referee = new Referee(this);
        this.internet = new Internet(this);
        trace("weather", weather, null);
        this.proxy = start();
    }

    /** The first breach, or null. */
    Invariant.@Nullable Breach play() {
        nextCall();
        sometimes(
                weather.outages(),
                "outages",
                () -> dice.oneOf(internet.psaps).downUntil = time.nanos() + dice.millis(1_000, 60_000));
        sometimes(weather.jumps(), "clock jumps", this::jump);
        sometimes(weather.reloads(), "reloads", () -> configure(proxy));
        sometimes(weather.restarts(), "restarts", this::restart);
        for (int second = 0; second < 2 * BUSY_MILLIS / 1_000 && breach == null; second += 2) advance(2 * SECOND);
        for (int step = 0; step < LAST_HOUR * 6 && breach == null && !isIdle(proxy); step++) {
            // A dead queue is probed each second, and an odd step does not keep landing on a probe.
            advance(600_377 * MILLISECOND);
        }
        if (breach == null) {
            referee.checkEnd(proxy);
            kill();
        }
        tally.add("calls", files.size());
        return breach;
    }

    private void advance(long nanos) {
        time.advance(nanos);
        if (proxy.isRunning()) referee.checkQueues(proxy);
    }

    /** Nothing is left but the prober's timer. */
    static boolean isIdle(MemoryProxy proxy) {
        return proxy.load().equals(new ProxyCore.Load(0, 0, 0, 1))
                && proxy.node().callsInSetUp() == 0;
    }

    private void nextCall() {
        Caller caller = new Caller(this, dice.oneOf(internet.callers), files.size());
        files.add(new CallFile(files.size(), caller));
        caller.dial();
        if (files.size() < CALLS) time.after(dice.millis(0, 2 * BUSY_MILLIS / CALLS), this::nextCall);
    }

    private void sometimes(int times, String name, Runnable upset) {
        for (int i = 0; i < times; i++) {
            time.after(dice.millis(0, BUSY_MILLIS), () -> {
                if (proxy.isRunning()) {
                    trace("one of the", name, null);
                    tally.add(name, 1);
                    upset.run();
                }
            });
        }
    }

    private void jump() {
        time.jump(ofSeconds((long) dice.oneOf(-86_400, -3_600, -30, 30, 3_600, 86_400)));
        referee.dialogs.onClockJump();
    }

    private MemoryProxy start() {
        life++;
        referee.dialogs.onStart();
        variant = dice.below(16);
        MemoryProxy started = new MemoryProxy(County.config(weather, variant), time, internet, referee, dice.seed());
        started.cores().forEach(core -> core.watch(referee));
        configure(started);
        return started;
    }

    private void configure(MemoryProxy target) {
        configurations++;
        variant = dice.below(16);
        Policy policy = weather.hasRules() ? Rules.of(this) : Policy.NONE;
        target.configure(
                County.config(weather, variant),
                s -> new Setup(s.config(), s.mapper(), s.locations(), s.allowed(), s.links(), policy, s.listeners()));
        internet.stations().forEach(Station::forgetPeers);
    }

    private void restart() {
        kill();
        internet.stations().forEach(station -> station.connected = false);
        time.after(dice.millis(1, 5_000), () -> proxy = start());
    }

    private void kill() {
        tally.add("updates limited", proxy.metric("esrp.location.updates", "result", "limited"));
        tally.add("updates passed", proxy.metric("esrp.location.updates", "result", "passed"));
        tally.add("dialogs expired", proxy.metric("esrp.dialogs.ended", "reason", "expired"));
        tally.add("location deadlines reached", proxy.metric("esrp.location.deadline.misses"));
        proxy.kill();
        referee.onKill(proxy);
    }

    /** A message has crossed the network to the proxy. */
    void receive(Packet packet, Station from, Transport transport) {
        if (proxy.isRunning()) {
            Peer source = from.peer(transport, proxy);
            trace("proxy gets from", source, packet);
            referee.watch(packet, () -> proxy.receive(packet.sip(), source));
        }
    }

    /** A message has crossed the network from the proxy. */
    void deliver(Packet packet, Station to, Transport transport) {
        CallFile call = fileOf(packet);
        if (call == null) {
            internet.toProxy(Packet.of(packet.sip().response(200, "probed", "sip:" + to.ownHostPort)), to, transport);
        } else if (to.queue >= 0) {
            call.takers
                    .computeIfAbsent(to, station -> new CallTaker(this, station))
                    .receive(packet, transport);
        } else if (to == call.caller.station) {
            call.caller.receive(packet, transport);
        }
    }

    @Nullable
    CallFile fileOf(Packet packet) {
        return packet.call() < 0 ? null : files.get(packet.call());
    }

    void breach(Invariant invariant, String detail) {
        if (breach == null) {
            breach = new Invariant.Breach(invariant, time.nanos() / MILLISECOND, detail);
            trace("BREACH", breach, null);
        }
    }

    void trace(String event, Object subject, @Nullable Packet packet) {
        if (trace != null) {
            String message = packet == null ? "" : " " + packet;
            trace.accept(time.nanos() / MILLISECOND + " " + event + " " + subject + message);
        }
    }
}
