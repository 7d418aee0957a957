package esrp.proxy.esinet.policy.facts;

import esrp.proxy.call.Try;
import esrp.proxy.esinet.policy.port.States;
import esrp.proxy.select.Psap;
import esrp.proxy.select.Queue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Joins the proxy's own view of a queue with what the queue reports. */
final class QueueStates {
    private static final int BUSY_HERE = 486;

    private QueueStates() {}

    /** The state of the PSAP's best queue. */
    static String of(Psap psap, States states, List<Try> tries) {
        List<Psap.Member> members = psap.members();
        Queue best = null;
        Queue.State bestState = Queue.State.DOWN;
        for (int i = 0; i < members.size(); i++) {
            Queue queue = members.get(i).queue();
            Queue.State state = hasFailed(queue, tries) ? Queue.State.DOWN : queue.state();
            if (best == null || state.compareTo(bestState) < 0) {
                best = queue;
                bestState = state;
            }
        }
        return name(bestState, best == null ? null : states.queueState(best.uri()));
    }

    private static String name(Queue.State own, @Nullable String reported) {
        return switch (own) {
            case OPEN -> reported == null ? "Active" : reported;
            case FULL -> "ResourceExhausted".equalsIgnoreCase(reported) ? "ResourceExhausted" : "Full";
            case DOWN -> "Unreachable";
            case OUT_OF_SERVICE -> reported == null || takesCalls(reported) ? "Inactive" : reported;
            case CLOSED, DIVERTED -> "Disabled";
        };
    }

    private static boolean takesCalls(String state) {
        return state.equalsIgnoreCase("Active") || state.equalsIgnoreCase("Standby");
    }

    // i3 §3.3.3.2.1: a route that fails makes its queue Unreachable, but by §4.2.1.3 a busy one does not.
    private static boolean hasFailed(Queue queue, List<Try> tries) {
        for (int i = 0; i < tries.size(); i++) {
            Try tried = tries.get(i);
            boolean failed = switch (tried.result()) {
                case SILENT, UNREACHABLE -> true;
                case REFUSED -> tried.status() != BUSY_HERE;
                case PENDING, ANSWERED, RING_TIMEOUT, CANCELLED -> false;
            };
            if (failed && tried.queue().identity().equals(queue.uri().identity())) return true;
        }
        return false;
    }
}
