package esrp.proxy.select;

import esrp.codec.sip.Method;
import esrp.proxy.agent.Agent;
import esrp.proxy.agent.OwnRequest;
import esrp.proxy.call.Watcher;
import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Peer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sends OPTIONS to idle queues, so that a wrong backup shows before it is needed, and to down ones until they return.
 * Some equipment takes calls and ignores OPTIONS, so a queue whose probes meet only silence gets a trial call at times.
 */
public final class Prober extends Alarm {
    private static final long ROUND = Timers.SECOND;
    private static final int MAX_IN_FLIGHT = 256;

    /** Unlisted queues are probed only while fewer than this are in flight, so that they never hold up listed ones. */
    private static final int MAX_IN_FLIGHT_FOR_UNLISTED = 64;

    /** How long after its last call an unlisted queue is probed. Then its next call finds out how it is. */
    private static final long UNLISTED_INTEREST = 60 * Timers.SECOND;

    private static final long BETWEEN_TRIALS = 15 * Timers.SECOND;

    /** For a queue that used to answer OPTIONS, whose silence means more. */
    private static final long BETWEEN_RARE_TRIALS = 60 * Timers.SECOND;

    private static final long BETWEEN_RECONNECTS = 5 * Timers.SECOND;
    private static final long NEVER = Long.MAX_VALUE;

    private enum Habit {
        UNKNOWN,
        ANSWERS,
        IGNORES
    }

    /** What the prober knows of one queue. Only its lane uses this. */
    static final class Notes {
        private Habit habit = Habit.UNKNOWN;
        private long checkedNanos = Long.MIN_VALUE;
        private long wantedUntil = Long.MIN_VALUE;
        private long trialNanos = NEVER;
        private boolean lastWasSilent;
        private boolean inFlight;

        /** The connection over which it last answered a probe, if it did so over one. */
        private @Nullable Peer connection;
    }

    private final Farm farm;
    private final Agent agent;
    private final Watcher watcher;
    private final Timers timers;
    private int inFlight;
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
        List<Queue> due = new ArrayList<>();
        for (Queue queue : farm.queues()) {
            if (isSuspect(queue)
                    || hasLostItsConnection(queue.notes)
                    || queue.notes.checkedNanos <= timers.now() - intervalNanos) {
                due.add(queue);
            }
        }
        probeOldestFirst(due, MAX_IN_FLIGHT);
        due.clear();
        farm.unlistedQueues()
                .filter(queue -> isSuspect(queue) && isStillWanted(queue))
                .forEach(due::add);
        probeOldestFirst(due, MAX_IN_FLIGHT_FOR_UNLISTED);
    }

    private boolean isSuspect(Queue queue) {
        if (!queue.isDown() && queue.takeHeard()) noteAlive(queue);
        return queue.isDown() || queue.isDoubted();
    }

    /** A probe opens it again, so that the next call does not wait for a handshake. */
    private boolean hasLostItsConnection(Notes notes) {
        return notes.connection != null
                && timers.now() - notes.checkedNanos >= BETWEEN_RECONNECTS
                && !agent.lane().network().isConnected(notes.connection);
    }

    private void noteAlive(Queue queue) {
        Notes notes = queue.notes;
        notes.checkedNanos = timers.now();
        notes.trialNanos = NEVER;
        if (notes.lastWasSilent) notes.habit = Habit.IGNORES;
    }

    private boolean isStillWanted(Queue queue) {
        if (queue.takeWanted()) {
            queue.notes.wantedUntil = timers.now() + UNLISTED_INTEREST;
        } else if (timers.now() >= queue.notes.wantedUntil) {
            queue.forgetHealth();
            return false;
        }
        return true;
    }

    private void probeOldestFirst(List<Queue> due, int limit) {
        due.removeIf(queue -> queue.notes.inFlight);
        if (due.size() > limit - inFlight) due.sort(Comparator.comparingLong(queue -> queue.notes.checkedNanos));
        for (int i = 0; i < due.size() && inFlight < limit; i++) probe(due.get(i));
    }

    private void probe(Queue queue) {
        long started = timers.now();
        OwnRequest options = agent.newRequest(Method.OPTIONS, queue.uri(), List.of("Accept: application/sdp"));
        Agent.Reply reply = (response, from) -> {
            queue.notes.connection = from != null && from.transport().isStream() ? from : null;
            onResult(queue, response == null ? 0 : response.status(), started);
        };
        queue.notes.inFlight = true;
        inFlight++;
        agent.send(options, reply).impatient().to(queue.uri());
    }

    private void onResult(Queue queue, int status, long started) {
        Notes notes = queue.notes;
        boolean servedCallsMeanwhile = queue.takeHeard() || notes.checkedNanos > started;
        inFlight--;
        notes.inFlight = false;
        notes.checkedNanos = timers.now();
        notes.lastWasSilent = status == 0;
        queue.endDoubt();
        if (status != 0) {
            onAnswer(queue, status);
        } else if (servedCallsMeanwhile && !queue.isDown()) {
            // One probe may just have been lost.
            notes.habit = notes.habit == Habit.ANSWERS ? Habit.UNKNOWN : Habit.IGNORES;
            notes.lastWasSilent = false;
        } else if (notes.habit != Habit.IGNORES || queue.isDown()) {
            onSilence(queue);
        }
    }

    private void onAnswer(Queue queue, int status) {
        queue.notes.habit = Habit.ANSWERS;
        queue.notes.trialNanos = NEVER;
        queue.setTrialDue(false);
        if (status == 503) {
            queue.markDown();
            watcher.onProbeFailed(queue.uri(), status);
        } else {
            queue.markUp();
        }
    }

    private void onSilence(Queue queue) {
        Notes notes = queue.notes;
        long pause = notes.habit == Habit.ANSWERS ? BETWEEN_RARE_TRIALS : BETWEEN_TRIALS;
        if (notes.trialNanos == NEVER) {
            // With nothing against it but this probe, the very next call tries it.
            notes.trialNanos = timers.now() + (notes.habit == Habit.UNKNOWN && !queue.isDown() ? 0 : pause);
        }
        queue.markDown();
        if (queue.isTrialDue() || timers.now() >= notes.trialNanos) {
            queue.setTrialDue(true);
            notes.trialNanos = timers.now() + pause;
        }
        watcher.onProbeFailed(queue.uri(), 0);
    }
}
