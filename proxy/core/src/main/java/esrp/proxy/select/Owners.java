package esrp.proxy.select;

import esrp.proxy.call.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Whose each queue is. One PSAP's queue may be another's overflow, and stays open when that other is diverted. */
final class Owners {
    private final Map<Queue, List<Psap>> byQueue = new HashMap<>();

    /** A queue belongs to the PSAP of its own URI, else to those that rank it highest. The default route is its own. */
    Owners(List<Psap> psaps, Psap fallback) {
        Map<Queue, Long> best = new HashMap<>();
        for (Psap psap : Lists.plus(psaps, fallback).stream().distinct().toList()) {
            for (int place = 0; place < psap.members().size(); place++) {
                Psap.Member member = psap.members().get(place);
                Queue queue = member.queue();
                boolean isItself = queue.uri().identity().equals(psap.uri().identity());
                long rank = isItself ? 0 : (long) member.tier() << 32 | place;
                long rival = best.getOrDefault(queue, Long.MAX_VALUE);
                if (rank <= rival) {
                    best.put(queue, rank);
                    byQueue.put(queue, Lists.plus(rank < rival ? List.of() : of(queue), psap));
                }
            }
        }
    }

    List<Psap> of(Queue queue) {
        return byQueue.getOrDefault(queue, List.of());
    }
}
