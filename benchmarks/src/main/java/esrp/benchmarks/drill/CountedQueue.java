package esrp.benchmarks.drill;

import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.benchmarks.rig.Esrp;
import esrp.proxy.demo.parts.Incoming;
import esrp.proxy.demo.parts.Psap;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A PSAP queue that a proxy lists and counts. Unlike SIPp, it answers a BYE to the node that relayed it. */
final class CountedQueue implements AutoCloseable {
    private final String mappedUri;
    private final Psap psap;
    private final Set<String> seen = ConcurrentHashMap.newKeySet();

    CountedQueue(String name, String mappedUri) throws IOException {
        this.mappedUri = mappedUri;
        psap = Psap.start(name).on("INVITE", this::answerOnce);
    }

    /** RFC 3261 §8.2.2.2. A node that comes back gets the repeats of INVITEs that another node has since delivered. */
    private void answerOnce(Incoming invite) {
        if (seen.add(invite.request().callId())) invite.answer();
        else invite.respond(482);
    }

    String name() {
        return psap.name();
    }

    /** Adds it to a proxy that has yet to start. */
    void listIn(Esrp esrp) {
        ObjectNode entry = esrp.config().withArray("/psaps").addObject().put("uri", mappedUri);
        entry.putArray("queues").addObject().put("uri", psap.uri() + ";transport=udp");
    }

    int countAt(Esrp esrp) throws IOException {
        return (int) esrp.metric("esrp_queue_calls{queue=\"" + psap.uri());
    }

    @Override
    public void close() {
        psap.close();
    }
}
