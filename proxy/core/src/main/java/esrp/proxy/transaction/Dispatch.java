package esrp.proxy.transaction;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.proxy.time.Alarm;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gets one request to one next hop, by trying its addresses and transports in turn (RFC 3263 §4.3). Each gets its own
 * client transaction, and is left on a transport error, a 503 or 2 s of silence. The last one gets all of its time-out.
 */
public abstract class Dispatch extends Alarm {
    /** RFC 3261 §18.1.1. */
    private static final int LARGE_BYTES = 1_300;

    private static final int MAX_PEERS = Integer.SIZE;

    /** A lane that is this far behind may have a response that it has not read, and waits as long again for it. */
    private static final long GRACE = SipTimes.SILENCE / 2;

    private static final int MAX_GRACES = 4;

    private final Transactions table;
    private final boolean invite;
    private List<Peer> peers = List.of();
    private int spent;
    private int graces;
    private @Nullable ClientTransaction current;
    private boolean resolving;
    private boolean dnsIsLate;
    private boolean reused;
    private boolean stopped;

    protected Dispatch(Transactions table, Method method) {
        this.table = table;
        this.invite = method == Method.INVITE;
    }

    /** The request for this peer, with a Via of this branch on top. The dispatch takes the buffer. */
    protected abstract ByteBuf write(Peer to, long branch);

    /** A response from the address being tried, or a late 2xx from one that was left. */
    protected abstract void onResponse(SipMessage response, Peer from);

    /** Every address has failed or been silent. The last may yet respond. */
    protected abstract void onSilence();

    /** No response will come from the last address: it timed out, or could not be reached. */
    protected abstract void onFailure(boolean timedOut);

    /** Where repeats of an INVITE's 2xx go. */
    protected abstract Peer upstream();

    /** How long an INVITE may go on after this provisional response. */
    protected long timerC(int status) {
        return SipTimes.TIMER_C;
    }

    /** Whether a look-up that has taken 2 s counts as silence and is awaited further. Otherwise it has failed. */
    protected boolean outwaitsDns() {
        return false;
    }

    /** Handling a timer, a look-up or a response has thrown. Somebody may still be waiting for a final response. */
    protected void onBug(RuntimeException bug) {
        throw bug;
    }

    /** {@code bytes} is about the size of the request. */
    public final void start(SipUri nextHop, int bytes) {
        LaneContext lane = table.lane;
        List<Peer> known = lane.resolver().known(nextHop, bytes > LARGE_BYTES);
        if (known != null) {
            start(known);
            return;
        }
        resolving = true;
        lane.timers().after(SipTimes.SILENCE, this);
        lane.whenDone(lane.resolver().resolve(nextHop, bytes > LARGE_BYTES), resolved -> {
            try {
                if (resolving) {
                    start(resolved == null ? List.of() : resolved);
                }
            } catch (RuntimeException e) {
                onBug(e);
            }
        });
    }

    public final void start(List<Peer> addresses) {
        resolving = false;
        peers = addresses;
        if (!sendToNext()) {
            end();
            onFailure(false);
        }
    }

    /** Sends no more, and cancels an INVITE. Responses still come to {@link #onResponse}; false if none can. */
    public final boolean cancel() {
        end();
        if (current != null) {
            current.cancel();
        }
        return current != null;
    }

    /** Forgets the request at once. */
    public final void abort() {
        end();
        if (current != null) {
            current.destroy();
        }
    }

    private void end() {
        stopped = true;
        resolving = false;
        cancelAlarm();
    }

    /** Lets a subclass keep a request from some addresses. */
    protected boolean permits(Peer peer) {
        return true;
    }

    private boolean sendToNext() {
        int next = -1;
        for (int i = 0; i < Math.min(peers.size(), MAX_PEERS) && !stopped; i++) {
            if ((spent & 1 << i) != 0 || !permits(peers.get(i))) {
                continue;
            } else if (!table.lane.network().hasFailedLately(peers.get(i))) {
                next = i;
                break;
            } else if (next < 0) {
                next = i;
            }
        }
        if (next >= 0) {
            spent |= 1 << next;
            Peer peer = peers.get(next);
            reused = peer.transport().isStream() && table.lane.network().isConnected(peer);
            send(peer);
        }
        return next >= 0;
    }

    private void send(Peer peer) {
        long branch = table.newBranch();
        ByteBuf request = write(peer, branch);
        current = invite
                ? new InviteClientTransaction(table, branch, peer, request, this)
                : new NonInviteClientTransaction(table, branch, peer, request, this);
        table.lane.timers().after(SipTimes.SILENCE, this);
        current.start();
    }

    // An address that was reached and did not serve is not tried again over another transport.
    private boolean sendToNextHost(Peer left) {
        for (int i = 0; i < Math.min(peers.size(), MAX_PEERS); i++) {
            Peer peer = peers.get(i);
            spent |= peer.hasHostOf(left) && peer.transport() != left.transport() ? 1 << i : 0;
        }
        return sendToNext();
    }

    @Override
    protected final void onAlarm() {
        try {
            onNoWord();
        } catch (RuntimeException e) {
            onBug(e);
        }
    }

    private void onNoWord() {
        ClientTransaction silent = current;
        if (silent != null && graces < MAX_GRACES && table.lane.network().backlogNanos() >= GRACE) {
            graces++;
            table.lane.timers().after(GRACE, this);
        } else if (silent == null && !dnsIsLate && outwaitsDns()) {
            dnsIsLate = true;
            table.lane.timers().after(SipTimes.TIMEOUT - SipTimes.SILENCE, this);
            onSilence();
        } else if (silent == null) {
            end();
            onFailure(false);
        } else if (sendToNextHost(silent.peer)) {
            silent.cancel();
        } else {
            onSilence();
        }
    }

    final void onResponse(ClientTransaction from, SipMessage response) {
        if (from == current) {
            cancelAlarm();
            if (response.status() != 503 || !sendToNextHost(from.peer)) {
                onResponse(response, from.peer);
            }
        } else if (response.status() / 100 == 2) {
            cancel();
            onResponse(response, from.peer);
        }
    }

    final void onFailure(ClientTransaction from, boolean transportError) {
        if (from != current) {
            return;
        }
        if (transportError && reused && !stopped) {
            // The connection was an old one, and the peer may only have restarted.
            reused = false;
            send(from.peer);
        } else if (!transportError || !sendToNext()) {
            end();
            onFailure(!transportError);
        }
    }
}
