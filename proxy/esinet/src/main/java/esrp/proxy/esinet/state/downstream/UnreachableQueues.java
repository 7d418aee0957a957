package esrp.proxy.esinet.state.downstream;

import esrp.codec.sip.SipUri;
import esrp.proxy.call.Watcher;
import esrp.proxy.esinet.logging.EventLog;
import esrp.proxy.esinet.logging.LogEvent;
import esrp.proxy.esinet.state.QueueState;
import esrp.proxy.esinet.state.Report;
import esrp.proxy.time.Timers;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Logs that a queue has turned unreachable: once, though its probes go on failing. */
public final class UnreachableQueues implements Watcher {

    /** A queue that is down is probed every few seconds, so one that has not failed for this long was up. */
    private static final long QUIET = 15 * Timers.SECOND;

    /** The latest failure of each queue, oldest first. */
    private final Map<SipUri, Long> failedAt = new LinkedHashMap<>();

    private final EventLog log;
    private final Timers timers;

    public UnreachableQueues(EventLog log, Timers timers) {
        this.log = log;
        this.timers = timers;
    }

    @Override
    public void onProbeFailed(SipUri queue, int status) {
        Iterator<Long> oldest = failedAt.values().iterator();
        while (oldest.hasNext() && timers.now() - oldest.next() > QUIET) oldest.remove();
        if (failedAt.remove(queue) == null) {
            log.log(new Report.OfQueue(queue.toString(), 0, 0, QueueState.UNREACHABLE)
                    .toLogEvent(LogEvent.Direction.INCOMING));
        }
        failedAt.put(queue, timers.now());
    }
}
