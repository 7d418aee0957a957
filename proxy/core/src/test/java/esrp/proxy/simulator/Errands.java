package esrp.proxy.simulator;

import static esrp.proxy.time.Timers.MILLISECOND;
import static esrp.proxy.time.Timers.SECOND;

import esrp.proxy.simulator.Station.Habit;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Follows each answered call's ACK and BYE from the proxy to the other party. */
final class Errands {
    /** Less than T1, so that no repeat makes up for a first copy that went astray. */
    private static final long PROMPTLY = 400 * MILLISECOND;

    private static final long AT_ALL = 32 * SECOND;

    static final class Errand {
        private final CallFile call;
        private final Packet request;
        private final long since;
        private boolean mayBeLate;
        private boolean settled;

        private Errand(CallFile call, Packet request, long since) {
            this.call = call;
            this.request = request;
            this.since = since;
        }
    }

    private final Run run;
    private final Deque<Errand> open = new ArrayDeque<>();

    Errands(Run run) {
        this.run = run;
    }

    /** The proxy is about to handle this request within a call. */
    void onArriving(CallFile call, Packet request) {
        DialogFile dialog = call.dialogs.get(request.dialog());
        int kind = kindOf(request);
        if (kind < 0 || dialog == null || dialog.answered < 0 || dialog.errands[kind] != null) return;
        Errand errand = new Errand(call, request, run.time.nanos());
        dialog.errands[kind] = errand;
        open.add(errand);
        // Without its books, the proxy has only the signed addresses.
        boolean needsBooks =
                dialog.unsigned || !request.isCallers() && call.caller.station.has(Habit.CONTACT_ELSEWHERE);
        errand.settled = needsBooks && !run.referee.dialogs.isSurelyKnown(call, dialog);
        errand.mayBeLate = run.isBehind();
    }

    private static int kindOf(Packet request) {
        if (request.is("BYE")) return request.isCallers() ? 1 : 2;
        return request.is("ACK") && request.cseq() == 1 && request.isCallers() ? 0 : -1;
    }

    private static @Nullable Errand find(CallFile call, Packet packet) {
        int kind = packet.isRequest() ? kindOf(packet) : -1;
        DialogFile dialog = kind < 0 ? null : call.dialogs.get(packet.dialog());
        return dialog == null ? null : dialog.errands[kind];
    }

    void onTrouble(Trouble trouble, CallFile call, Packet packet, Station at) {
        Errand errand = find(call, packet);
        if (errand == null || packet.isCallers() != at.queue >= 0) return;
        errand.mayBeLate = true;
        // Nothing reports a lost ACK. The PSAP repeats its answer for that.
        errand.settled |= trouble == Trouble.LOST || trouble != Trouble.DELAYED && packet.is("ACK");
    }

    void onDnsFault() {
        Errand last = open.peekLast();
        if (last != null && last.since == run.time.nanos()) {
            last.mayBeLate = true;
            last.settled |= last.call.caller.station.has(Habit.CONTACT_ELSEWHERE);
        }
    }

    /** The proxy had no room for the request. */
    void onShed(CallFile call, Packet request) {
        Errand errand = find(call, request);
        if (errand != null) errand.settled |= run.weather.isCramped();
    }

    void onDelivered(CallFile call, Packet request) {
        Errand errand = find(call, request);
        if (errand == null || errand.settled) return;
        errand.settled = true;
        if (!errand.mayBeLate && run.time.nanos() - errand.since > PROMPTLY) breach(errand, "came late");
    }

    void onKill() {
        open.forEach(errand -> errand.settled = true);
    }

    void check() {
        while (!open.isEmpty() && (open.element().settled || run.time.nanos() - open.element().since > AT_ALL)) {
            Errand errand = open.remove();
            if (!errand.settled) breach(errand, "never came");
        }
    }

    private void breach(Errand errand, String what) {
        Caller caller = errand.call.caller;
        // Nothing reaches a caller behind NAT whose connection has gone.
        if (errand.request.isCallers() || !caller.station.isHidden() || caller.station.disconnected < caller.dialled) {
            run.breach(
                    Invariant.ACK_AND_BYE_ARRIVE,
                    errand.call + ": the " + errand.request.method() + " of " + errand.since / MILLISECOND + " ms "
                            + what);
        }
    }
}
