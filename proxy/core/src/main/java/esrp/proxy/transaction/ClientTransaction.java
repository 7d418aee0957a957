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

    void start() {
        register();
        transmit();
    }

    /** Enters the table, without sending. */
    final void register() {
        table.add(key, this);
        table.accounts.charge(account(), 1);
        table.lane.network().hold(peer);
        deadline = table.lane.timers().now() + SipTimes.TIMEOUT;
    }

    private int account() {
        return owner == null ? Accounts.NONE : owner.account();
    }

    final boolean isLive() {
        return !destroyed;
    }

    abstract void onResponse(SipMessage response);

    abstract void onTransportError();

    /** The connection has closed, perhaps long after the request left, or ICMP has refused a datagram to the peer. */
    abstract void onPathLost();

    /** Stops an INVITE, giving the value of a Reason header. Other requests run their course. */
    void cancel(@Nullable String reason) {}

    /** Timer A or E. */
    long nextInterval(long last) {
        return 2 * last;
    }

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
        send();
        timers.at(peer.transport().isStream() ? deadline : Math.min(timers.now() + interval, deadline), this);
    }

    final void send() {
        table.lane.network().send(peer.transport().isStream() ? request.retainedSlice() : request.retain(), peer, key);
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
            } catch (RuntimeException | Error e) {
                owner.recover(e);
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
            } catch (RuntimeException | Error e) {
                owner.recover(e);
            }
        }
    }

    final void destroy() {
        if (!destroyed) {
            destroyed = true;
            cancelAlarm();
            table.removeClient(key);
            table.accounts.charge(account(), -1);
            table.lane.network().release(peer);
            request.release();
        }
    }
}
