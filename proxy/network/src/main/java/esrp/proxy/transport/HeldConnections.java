package esrp.proxy.transport;

import esrp.proxy.wire.Peer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** How many calls use each peer's connection. It outlives the connection, and the limit on calls bounds it. */
final class HeldConnections {
    private final Map<Peer, AtomicInteger> calls = new ConcurrentHashMap<>();

    void hold(Peer peer) {
        while (true) {
            AtomicInteger count = calls.get(peer);
            if (count == null) {
                if (calls.putIfAbsent(peer, new AtomicInteger(1)) == null) return;
            } else if (count.getAndUpdate(held -> held == 0 ? 0 : held + 1) > 0) {
                return;
            } else {
                // A count that reached zero is never used again, because another lane is removing it.
                calls.remove(peer, count);
            }
        }
    }

    void release(Peer peer) {
        AtomicInteger count = calls.get(peer);
        if (count != null && count.updateAndGet(held -> Math.max(0, held - 1)) == 0) calls.remove(peer, count);
    }

    boolean isHeld(Peer peer) {
        return calls.containsKey(peer);
    }
}
