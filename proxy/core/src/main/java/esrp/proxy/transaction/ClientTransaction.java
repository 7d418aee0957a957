package esrp.proxy.transaction;

import esrp.codec.sip.SipMessage;
import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** A request that this proxy has sent to one peer. One alarm serves its retransmission and its time-out. */
abstract class ClientTransaction extends Alarm {
    final Transactions table;
    final long key;
    final Peer peer;

    private final @Nullable Dispatch owner;
    private final ByteBuf request;
    private long interval = SipTimes.T1;
    private long deadline;
    private boolean destroyed;

    /** Takes the request. */
    ClientTransaction(Transactions table, long key, Peer peer, ByteBuf request, @Nullable Dispatch owner) {
        this.table = table;
        this.key = key;
        this.peer = peer;
        this.request = request;
        this.owner = owner;
    }

    final void start() {
        table.add(key, this);
        table.lane.network().hold(peer);
        deadline = table.lane.timers().now() + SipTimes.TIMEOUT;
        transmit();
    }

    abstract void onResponse(SipMessage response);

    abstract void onTransportError();

    /** Stops an INVITE. Other requests run their course. */
    abstract void cancel();

    abstract long nextInterval(long interval);

    /** Timer B, C or F. */
    void onTimeout() {
        fail(false);
    }

    @Override
    protected final void onAlarm() {
        if (table.lane.timers().now() >= deadline) {
            onTimeout();
        } else {
            interval = nextInterval(interval);
            transmit();
        }
    }

    private void transmit() {
        Timers timers = table.lane.timers();
        boolean stream = peer.transport().isStream();
        table.lane.network().send(stream ? request.retainedSlice() : request.retain(), peer, key);
        timers.at(stream ? deadline : Math.min(timers.now() + interval, deadline), this);
    }

    /** Stops retransmitting, and times out after this long. */
    final void waitFor(long nanos) {
        deadline = table.lane.timers().now() + nanos;
        table.lane.timers().at(deadline, this);
    }

    final SipMessage request() {
        return table.sentView.wrap(request);
    }

    final void passUp(SipMessage response) {
        if (owner != null) {
            try {
                owner.onResponse(this, response);
            } catch (RuntimeException e) {
                owner.onBug(e);
            }
        }
    }

    final void fail(boolean transportError) {
        destroy();
        reportFailure(transportError);
    }

    final void reportFailure(boolean transportError) {
        if (owner != null) {
            try {
                owner.onFailure(this, transportError);
            } catch (RuntimeException e) {
                owner.onBug(e);
            }
        }
    }

    final void destroy() {
        if (!destroyed) {
            destroyed = true;
            cancelAlarm();
            table.removeClient(key);
            table.lane.network().release(peer);
            request.release();
        }
    }
}
