package esrp.benchmarks.rig;

import esrp.benchmarks.call.StandardCall;
import esrp.benchmarks.call.StandardCall.Fields;
import esrp.benchmarks.rig.Region.Traffic;
import esrp.benchmarks.rig.Rig.Core;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** SIPp placing standard calls. */
public final class Sipp {
    private static final Path SCENARIOS = Rig.ROOT.resolve("benchmarks/sipp");
    private static final Fields KEYWORDS =
            new Fields("[transport]", "[local_ip]:[local_port]", "[branch]", "[call_id]", "[field0]", "[field1]");
    /** A call that waits this long for a response is lost. */
    private static final Duration PATIENCE = Duration.ofSeconds(8);

    private final Child process;
    private final Path statistics;
    private final Duration limit;

    private Sipp(Child process, Path statistics, Duration limit) {
        this.process = process;
        this.statistics = statistics;
        this.limit = limit;
    }

    /** Starts the PSAP of the standard areas, which answers until it is closed. */
    public static Child psap(Region region) throws IOException, InterruptedException {
        int port = region.psapPort(Traffic.MAIN);
        List<Object> command = command(region, SCENARIOS.resolve("psap.xml"), port);
        return region.rig().start(Core.LOAD, command).awaitListening(region.transport(), port);
    }

    /** Starts placing standard calls, at {@code rate} a second, through the proxy on a port. */
    public static Sipp call(Region region, int proxyPort, int rate, int calls) throws IOException {
        return call(region, proxyPort, rate, calls, StandardCall.TALK);
    }

    public static Sipp call(Region region, int proxyPort, int rate, int calls, Duration talk) throws IOException {
        Rig rig = region.rig();
        String scenario = Files.readString(SCENARIOS.resolve("caller.xml"))
                .replace("@INVITE@", StandardCall.invite(KEYWORDS, "[len]").replace("\r", ""));
        Path statistics = rig.newPath("sipp.csv");
        Duration limit = Duration.ofSeconds(calls / rate).plus(talk).plus(PATIENCE.multipliedBy(3));
        List<Object> command = command(region, rig.write("caller.xml", scenario), rig.freePort());
        command.addAll(List.of("-inf", rig.write("callers.csv", callers(region, calls))));
        command.addAll(List.of("-r", rate, "-m", calls, "-l", calls, "-d", talk.toMillis()));
        command.addAll(List.of("-recv_timeout", PATIENCE.toMillis(), "-timeout", limit.toSeconds()));
        command.addAll(List.of("-trace_stat", "-stf", statistics, "127.0.0.1:" + proxyPort));
        return new Sipp(rig.start(Core.LOAD, command), statistics, limit.plus(PATIENCE));
    }

    private static CharSequence callers(Region region, int calls) {
        StringBuilder lines = new StringBuilder("SEQUENTIAL\n");
        int number = 1_000_000;
        for (String place : region.places(Traffic.MAIN, calls)) {
            lines.append(number++).append(';').append(place).append('\n');
        }
        return lines;
    }

    private static List<Object> command(Region region, Path scenario, int port) {
        List<Object> command = new ArrayList<>(List.of("sipp", "-sf", scenario, "-i", "127.0.0.1", "-p", port));
        command.addAll(List.of("-bind_local", "-ci", "127.0.0.1", "-nostdin", "-buff_size", 4 << 20));
        command.addAll(List.of("-t", region.transport() == Transport.TCP ? "t1" : "u1"));
        // A proxy with several workers may put a 180 after its 200, which spoils no call.
        command.addAll(List.of("-default_behaviors", "all,-abortunexp"));
        return command;
    }

    /** Waits for the last call to end, and returns how many were answered and hung up. */
    public long completed() throws IOException, InterruptedException {
        // Status 1 only says that some call failed.
        if (process.awaitExit(limit) > 1 || !Files.exists(statistics)) throw process.failure("failed");
        List<String> rows = Files.readAllLines(statistics);
        int column = List.of(rows.get(0).split(";")).indexOf("SuccessfulCall(C)");
        return Long.parseLong(rows.get(rows.size() - 1).split(";")[column]);
    }
}
