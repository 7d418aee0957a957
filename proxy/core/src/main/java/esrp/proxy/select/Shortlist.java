package esrp.proxy.select;

import esrp.codec.sip.SipUri;
import esrp.proxy.call.Call;
import esrp.proxy.call.Lists;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import esrp.proxy.time.Timers;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One call's way through the queues: the PSAPs that it has been sent to, and the queues that it has tried. */
public final class Shortlist {
    /** A queue to try, in which a place has been taken. */
    public record Pick(Queue queue, Try.Choice choice) {}

    private final Farm farm;
    private final int lot;
    private final Timers timers;
    private List<Psap> psaps = List.of();
    private List<Queue> tried = List.of();
    private @Nullable Pick preferred;

    /** The last rule that named a PSAP, and that PSAP. */
    private @Nullable Rule rule;

    private @Nullable Psap ruled;

    public Shortlist(Farm farm, Call call, Timers timers) {
        this.farm = farm;
        this.lot = Math.floorMod(call.serial(), 100);
        this.timers = timers;
    }

    Queue.State stateOf(Queue queue) {
        return queue.stateFor(lot, timers.now());
    }

    public void add(SipUri recipient) {
        Psap psap = farm.psap(recipient);
        psaps = psaps.isEmpty() ? psap.alone : Lists.plus(psaps, psap);
    }

    /** Adds the recipient that a rule names. */
    public void add(SipUri recipient, Rule by) {
        add(recipient);
        rule = by;
        ruled = psaps.get(psaps.size() - 1);
    }

    /** The last rule, if it named this queue's PSAP. */
    public @Nullable Rule ruleFor(Queue queue) {
        return ruled != null && ruled.has(queue) ? rule : null;
    }

    /** Makes this queue the next, whatever its state. */
    public void prefer(Queue queue, Try.Choice choice) {
        preferred = new Pick(queue, choice);
    }

    public boolean hasTried(Queue queue) {
        return tried.contains(queue);
    }

    /** The preferred queue, else an untried one that is up and has room, from the PSAP that was added first; or null. */
    public @Nullable Pick withRoom() {
        Pick first = preferred;
        if (first != null) {
            preferred = null;
            return take(first.queue, first.choice);
        }
        for (int i = 0; i < psaps.size(); i++) {
            Queue queue = enterOpen(psaps.get(i));
            if (queue != null) return note(queue.isDown() ? new Pick(queue, Try.Choice.TRIAL) : queue.withRoom);
        }
        return null;
    }

    private @Nullable Queue enterOpen(Psap psap) {
        Queue queue = psap.bestOpen(this);
        while (queue != null && !queue.tryEnter()) queue = psap.bestOpen(this);
        return queue;
    }

    /** The next of the last resorts, or null when every queue has been tried. */
    public @Nullable Pick lastResort() {
        Queue full = leastLoaded(psaps, Queue.State.FULL);
        if (full != null) return take(full, Try.Choice.FULL);
        // Another lane may have freed a place since room was looked for.
        Pick freed = withRoom();
        if (freed != null) return freed;
        List<Psap> fallback = List.of(farm.defaultRoute());
        Queue backup = leastLoaded(fallback, Queue.State.OPEN, Queue.State.FULL, Queue.State.DOWN);
        if (backup != null) return take(backup, Try.Choice.DEFAULT_ROUTE);
        Queue down = leastLoaded(psaps, Queue.State.DOWN);
        if (down != null) return take(down, Try.Choice.DOWN);
        Queue closed = leastLoaded(Lists.plus(psaps, farm.defaultRoute()), Queue.State.values());
        return closed == null ? null : take(closed, Try.Choice.CLOSED);
    }

    /** Takes a place in a queue whatever its state. */
    public Pick take(Queue queue, Try.Choice choice) {
        queue.enter();
        return note(new Pick(queue, choice));
    }

    private Pick note(Pick pick) {
        if (pick.queue.isTrialDue()) pick.queue.setTrialDue(false);
        tried = tried.isEmpty() ? pick.queue.alone : Lists.plus(tried, pick.queue);
        return pick;
    }

    /** The least loaded untried queue in the first of these states that has one. */
    private @Nullable Queue leastLoaded(List<Psap> among, Queue.State... states) {
        for (Queue.State state : states) {
            Optional<Psap.Member> least = among.stream()
                    .flatMap(psap -> psap.members().stream())
                    .filter(member -> stateOf(member.queue()) == state && !hasTried(member.queue()))
                    .min(state == Queue.State.FULL ? Psap.BY_LOAD : Psap.BY_TIER_AND_LOAD);
            if (least.isPresent()) return least.get().queue();
        }
        return null;
    }
}
