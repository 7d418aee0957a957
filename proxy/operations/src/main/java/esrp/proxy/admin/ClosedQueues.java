package esrp.proxy.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import esrp.codec.sip.SipUri;
import esrp.proxy.select.Farm;
import esrp.proxy.select.Queue;
import esrp.proxy.state.SmallFile;
import esrp.proxy.state.StateDir;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The queues that an operator has closed. Each stays closed until it is opened, whatever restarts or reloads. */
public final class ClosedQueues {
    /** One URI on each line. */
    public static final String FILE = "closed-queues";

    private static final int VERSION = 1;

    final StateDir state;
    private final SmallFile file;
    private final Farm farm;
    private final List<SipUri> closed = new ArrayList<>();

    public ClosedQueues(StateDir state, Farm farm) {
        this.file = state.smallFile(FILE, VERSION);
        this.state = state;
        this.farm = farm;
        byte[] saved = file.read();
        if (saved != null) {
            new String(saved, UTF_8)
                    .lines()
                    .map(SipUri::parse)
                    .filter(Objects::nonNull)
                    .forEach(closed::add);
        }
    }

    /** Closes them in the farm, which forgets a queue that leaves the configuration or whose registration lapses. */
    public synchronized void enforce() {
        closed.forEach(uri -> farm.queue(uri).setClosed(true));
    }

    /** One thread at a time. It waits for the disk, and says whether the change is on it; it is in force either way. */
    boolean set(Queue queue, boolean close) {
        return file.write(change(queue, close).getBytes(UTF_8));
    }

    private synchronized String change(Queue queue, boolean close) {
        closed.removeIf(uri -> farm.queue(uri) == queue);
        if (close) closed.add(queue.uri());
        queue.setClosed(close);
        return closed.stream().map(uri -> uri + "\n").collect(joining());
    }
}
