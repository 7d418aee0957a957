package esrp.proxy.select;

import esrp.codec.sip.Method;
import esrp.proxy.agent.Agent;
import esrp.proxy.agent.OwnRequest;
import esrp.proxy.call.Watcher;
import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Sends OPTIONS to idle queues, so that a wrong backup shows before it is needed, and to down ones until they return. */
public final class Prober extends Alarm {
    private static final long ROUND = Timers.SECOND;
    private static final int MAX_IN_FLIGHT = 256;

    private final Farm farm;
    private final Agent agent;
    private final Watcher watcher;
    private final Timers timers;
    private final Set<Queue> inFlight = new HashSet<>();
    private long intervalNanos;

    public Prober(Farm farm, Agent agent, Watcher watcher) {
        this.farm = farm;
        this.agent = agent;
        this.watcher = watcher;
        this.timers = agent.lane().timers();
    }

    /** Starts probing, or changes how often an idle queue is probed. */
    public void every(Duration interval) {
        intervalNanos = interval.toNanos();
        timers.after(0, this);
    }

    @Override
    protected void onAlarm() {
        timers.after(Math.min(ROUND, intervalNanos), this);
        for (Queue queue : farm.queues()) {
            if (queue.takeHeard() && !queue.isDown()) {
                queue.checkedNanos = timers.now();
            } else if (queue.isDown() || queue.checkedNanos <= timers.now() - intervalNanos) {
                probe(queue);
            }
        }
        farm.unlistedQueues()
                .filter(queue -> queue.isDown() && !queue.isRetired())
                .forEach(this::probe);
    }

    private void probe(Queue queue) {
        if (inFlight.size() >= MAX_IN_FLIGHT || !inFlight.add(queue)) {
            return;
        }
        long started = timers.now();
        OwnRequest options = agent.newRequest(Method.OPTIONS, queue.uri(), List.of("Accept: application/sdp"));
        Agent.Reply reply = (response, from) -> onResult(queue, response == null ? 0 : response.status(), started);
        agent.send(options, reply).impatient().to(queue.uri());
    }

    private void onResult(Queue queue, int status, long started) {
        inFlight.remove(queue);
        boolean servedCallsMeanwhile = queue.takeHeard() || queue.checkedNanos > started;
        queue.checkedNanos = timers.now();
        if (status != 0 && status != 503) {
            queue.markUp();
        } else if (status == 503 || !servedCallsMeanwhile) {
            queue.markDown();
            watcher.onProbeFailed(queue.uri(), status);
        }
    }
}
