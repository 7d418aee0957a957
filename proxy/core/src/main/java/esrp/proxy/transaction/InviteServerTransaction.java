package esrp.proxy.transaction;

import esrp.codec.sip.SipMessage;
import esrp.proxy.time.Timers;
import esrp.proxy.wire.Peer;
import io.netty.buffer.ByteBuf;

/** RFC 6026 Figure 7. {@link FinishedTransactions} stands in for the object once it is Accepted or Confirmed. */
final class InviteServerTransaction extends ServerTransaction {
    private enum State {
        PROCEEDING,
        ACCEPTED,
        COMPLETED,
        CONFIRMED,
        TERMINATED
    }

    private static final long TRYING_WITHIN = 200 * Timers.MILLISECOND;

    private State state = State.PROCEEDING;
    private boolean owesTrying;
    private long timerG;
    private long timerH;

    InviteServerTransaction(Transactions table, long key, SipMessage request, Peer source, int account) {
        super(table, key, request, source, account);
    }

    @Override
    public void tryingUnlessAnswered() {
        owesTrying = true;
        table.lane.timers().after(TRYING_WITHIN - table.lane.network().backlogNanos(), this);
    }

    @Override
    public void send(int status, ByteBuf response) {
        if (owesTrying) {
            owesTrying = false;
            cancelAlarm();
        }
        boolean accepts = status / 100 == 2;
        if (state != State.PROCEEDING) {
            // RFC 3261 §16.7 step 5: every 2xx is forwarded, whatever went before it.
            if (accepts) {
                transmit(response);
            } else {
                response.release();
            }
        } else if (status < 200) {
            transmitAndKeep(response);
        } else if (accepts) {
            state = State.ACCEPTED;
            transmit(response);
            table.finished.keepAcceptedInvite(key);
            destroy();
        } else {
            state = State.COMPLETED;
            transmitAndKeep(response);
            timerG = path().transport().isStream() ? SipTimes.TIMEOUT : SipTimes.T1;
            timerH = table.lane.timers().now() + SipTimes.TIMEOUT;
            table.lane.timers().after(timerG, this);
        }
    }

    @Override
    void onRepeat(boolean isAck) {
        if (!isAck && owesTrying) {
            respond(100, "Trying");
        } else if (!isAck) {
            retransmit();
        } else if (state == State.COMPLETED) {
            state = State.CONFIRMED;
            leaveUnanswered();
        }
    }

    @Override
    protected void onAlarm() {
        Timers timers = table.lane.timers();
        if (owesTrying) {
            respond(100, "Trying");
        } else if (timers.now() >= timerH) {
            state = State.TERMINATED;
            destroy();
        } else {
            retransmit();
            timerG = Math.min(2 * timerG, SipTimes.T2);
            timers.at(Math.min(timers.now() + timerG, timerH), this);
        }
    }

    @Override
    public boolean isAnswered() {
        return state != State.PROCEEDING;
    }
}
