package esrp.proxy.forward;

import esrp.proxy.call.Call;
import esrp.proxy.call.Try;
import esrp.proxy.classify.Verdict;
import esrp.proxy.locate.Addition;
import esrp.proxy.select.Queue;
import esrp.proxy.transaction.ServerTransaction;
import org.jspecify.annotations.Nullable;

/**
 * A call as it is offered to one queue.
 *
 * @param record this offer's entry in the call's record
 * @param added the location that the proxy adds, if any
 * @param plain after a bug, the request gets only the edits that SIP requires
 */
record QueueOffer(
        Call call,
        ServerTransaction server,
        Verdict verdict,
        Queue queue,
        Try record,
        @Nullable Addition added,
        boolean plain) {
    /** About what forwarding adds to a request. */
    private static final int ADDED_BYTES = 600;

    /** The callback or transfer, if this offer goes straight to its target. */
    Verdict.@Nullable Direct direct() {
        return record.choice() == Try.Choice.DIRECT && verdict instanceof Verdict.Direct direct ? direct : null;
    }

    int roughBytes() {
        return server.request().length()
                + ADDED_BYTES
                + (added != null && added.url() == null ? added.pidf().length : 0);
    }
}
