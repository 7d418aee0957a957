package esrp.proxy.simulator;

import static esrp.proxy.time.Timers.MILLISECOND;
import static esrp.proxy.time.Timers.SECOND;

import esrp.lost.http.Http;
import esrp.proxy.story.Outside;
import esrp.proxy.story.Sip;
import esrp.proxy.story.Timeline;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The network: datagrams are lost, repeated, reordered and delayed; connections stall, are refused and are reset. */
final class Internet implements Outside {
    final List<Station> callers = new ArrayList<>();
    final List<Station> psaps = new ArrayList<>();

    private final Run run;
    private final Dice dice;
    private final Weather weather;
    private final Timeline time;
    private final Servers servers;
    private final Map<String, Station> byHost = new LinkedHashMap<>();

    Internet(Run run) {
        this.run = run;
        this.dice = run.dice;
        this.weather = run.weather;
        this.time = run.time;
        this.servers = new Servers(run);
        for (int i = 1; i <= 12; i++) {
            callers.add(new Station(i % 6 == 0 ? "2001:db8:1::" + i : "192.0.2." + i, -1, i % 3 != 1, i % 4 == 0));
        }
        for (int queue = 0; queue < County.QUEUES.size(); queue++) {
            for (String host : queue == County.PAIR ? County.PAIR_ADDRESSES : List.of("10.0.0.1" + queue)) {
                psaps.add(new Station(host, queue, queue % 2 == 1, false));
            }
        }
        Stream.concat(callers.stream(), psaps.stream()).forEach(station -> byHost.put(station.host, station));
    }

    Collection<Station> stations() {
        return byHost.values();
    }

    @Override
    public void carry(String text, Peer to, Runnable failed) {
        Packet packet = Packet.of(new Sip(text));
        Station station = byHost.get(to.host());
        run.trace("proxy sends to", to, packet);
        run.referee.onSent(packet, station);
        if (station == null) return;
        Runnable arrive = () -> run.deliver(packet, station, to.transport());
        if (!to.transport().isStream()) {
            sendDatagram(packet, station, arrive);
        } else if (!station.connected && (!station.acceptsTcp || isDown(station))) {
            station.failedUntil = time.nanos() + 30 * SECOND;
            // A refusal by a host that only has UDP is no excuse: the proxy can go on to UDP.
            if (station.acceptsTcp || isDown(station)) run.referee.onDisturbed(packet, station);
            time.after(isDown(station) ? 500 * MILLISECOND : MILLISECOND, failed);
        } else if (!sendOnStream(packet, station, arrive)) {
            time.after(dice.millis(1, 50), failed);
        }
    }

    void toProxy(Packet packet, Station from, Transport transport) {
        Runnable arrive = () -> run.receive(packet, from, transport);
        if (transport.isStream()) {
            sendOnStream(packet, from, arrive);
        } else {
            sendDatagram(packet, from, arrive);
        }
    }

    private void sendDatagram(Packet packet, Station station, Runnable arrive) {
        if (isDown(station) || dice.chance(weather.loss())) {
            run.referee.onDisturbed(packet, station);
            return;
        }
        time.after(delay(packet, station), arrive);
        if (dice.chance(weather.repeats())) time.after(dice.millis(1, 3_000), arrive);
    }

    /** False if the connection is reset, in which case the message may or may not arrive. */
    private boolean sendOnStream(Packet packet, Station station, Runnable arrive) {
        boolean reset = dice.chance(weather.resets());
        station.connected = !reset;
        station.failedUntil = 0;
        long arrival = Math.max(station.streamBusyUntil, time.nanos() + delay(packet, station));
        if (reset || isDown(station) || arrival - time.nanos() > 50 * MILLISECOND) {
            run.referee.onDisturbed(packet, station);
        }
        if (!isDown(station) && (!reset || dice.chance(0.3))) {
            station.streamBusyUntil = arrival;
            time.after(arrival - time.nanos(), arrive);
        }
        return !reset;
    }

    private long delay(Packet packet, Station station) {
        if (!dice.chance(weather.delays())) return dice.millis(1, 40);
        run.referee.onDisturbed(packet, station);
        return dice.millis(40, 3_000);
    }

    private boolean isDown(Station station) {
        return time.nanos() < station.downUntil;
    }

    @Override
    public boolean isConnected(Peer stream) {
        Station station = byHost.get(stream.host());
        return station != null && station.connected;
    }

    @Override
    public boolean hasFailedLately(Peer stream) {
        Station station = byHost.get(stream.host());
        return station != null && time.nanos() < station.failedUntil;
    }

    @Override
    public CompletableFuture<List<String>> lookUp(String name) {
        CompletableFuture<List<String>> answer = new CompletableFuture<>();
        boolean faulty = dice.chance(weather.serverFaults() / 3);
        if (faulty) run.referee.onDnsFault();
        List<String> addresses =
                !name.equals("pair.test") || faulty && dice.chance(0.5) ? List.of() : County.PAIR_ADDRESSES;
        time.after(faulty ? dice.millis(1, 5_000) : MILLISECOND, () -> answer.complete(addresses));
        return answer;
    }

    @Override
    public Http http() {
        return servers;
    }
}
