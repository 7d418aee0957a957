package esrp.proxy.simulator;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the referee has seen of one dialog. */
final class DialogFile {
    final int queue;
    final UpdateReferee updates = new UpdateReferee();

    /** The refreshes whose final response has passed in this life of the proxy. */
    final Set<Integer> settled = new HashSet<>();

    long answered = -1;
    long refreshed;
    long expires;

    /** RFC 4028's interval, or 0. */
    long session;

    /** The life of the proxy in which it ended, or 0. */
    int endedInLife;

    long ended;

    /** A restart or a race has left it open whether the proxy counts it. */
    boolean doubtful;

    boolean acknowledged;

    /** Its answer had no Record-Route, so its requests have no signature. */
    boolean unsigned;

    /** Its ACK, the caller's BYE and the PSAP's BYE, once they have reached the proxy. */
    final Errands.@Nullable Errand[] errands = new Errands.Errand[3];

    DialogFile(int queue) {
        this.queue = queue;
    }
}
