package esrp.proxy.simulator;

import static esrp.proxy.time.Timers.MILLISECOND;
import static esrp.proxy.time.Timers.SECOND;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps its own books of the calls in progress, from the messages that leave the proxy. */
final class DialogReferee {
    private static final long LONGEST_CALL = 4 * 3_600 * SECOND;

    private final Run run;
    private final Set<DialogFile> open = new LinkedHashSet<>();
    private long lastJump = -1;

    DialogReferee(Run run) {
        this.run = run;
    }

    /** {@code cause} is the message that the proxy is handling, if any. */
    void onSent(CallFile call, Packet packet, @Nullable Packet cause) {
        if (packet.isInitial()) {
            if (packet.accepts() && packet.is("INVITE")) onAnswer(call, packet);
        } else if (packet.isRequest() && packet.is("BYE")) {
            // Only the first copy: the proxy's own repeats say nothing new.
            if (cause != null) end(dialogOf(call, packet));
        } else if (packet.is("ACK") && packet.isCallers()) {
            DialogFile dialog = dialogOf(call, packet);
            dialog.acknowledged |= dialog.answered >= 0 && !isAckOverdue(dialog);
        } else if (packet.is("UPDATE") || packet.is("INVITE")) {
            onRefresh(call, packet, cause);
        }
    }

    /** The proxy may take such a call off its books. */
    private boolean isAckOverdue(DialogFile dialog) {
        return !dialog.acknowledged && dialog.answered >= 0 && run.time.nanos() - dialog.answered >= 31 * SECOND;
    }

    private static DialogFile dialogOf(CallFile call, Packet packet) {
        return call.dialogs.computeIfAbsent(packet.dialog(), tag -> new DialogFile(tag.charAt(0) - '0'));
    }

    private void onAnswer(CallFile call, Packet answer) {
        DialogFile dialog = dialogOf(call, answer);
        if (dialog.endedInLife == run.life || open.contains(dialog)) return;
        // A new proxy has not heard that the call ended, nor of queues that its configuration does not list.
        boolean mayBeUnlisted = dialog.queue == County.UNLISTED || dialog.queue == County.SEASONAL;
        dialog.doubtful |= dialog.endedInLife != 0 || call.life != run.life && mayBeUnlisted;
        dialog.answered = run.time.nanos();
        if (call.life != run.life || (call.disturbed & 1 << dialog.queue) != 0) dialog.updates.onUnusualAnswer();
        refresh(dialog, answer);
        open.add(dialog);
    }

    private void refresh(DialogFile dialog, Packet answer) {
        dialog.session = answer.sip().text().contains("Session-Expires") ? 90 * SECOND : 0;
        dialog.refreshed = run.time.nanos();
        dialog.expires = dialog.refreshed + (dialog.session != 0 ? dialog.session : LONGEST_CALL);
    }

    private void end(DialogFile dialog) {
        dialog.endedInLife = run.life;
        open.remove(dialog);
    }

    private void onRefresh(CallFile call, Packet packet, @Nullable Packet cause) {
        DialogFile dialog = dialogOf(call, packet);
        // A refresh that overtakes the answer may or may not find an early dialog to act on.
        dialog.doubtful |= packet.isRequest() && dialog.answered < 0 || isAckOverdue(dialog);
        if (!open.contains(dialog) || dialog.doubtful || dialog.expires <= run.time.nanos()) return;
        boolean limited = packet.status() == 500 && packet.sip().text().contains("Too Soon");
        if (packet.isRequest() || limited) {
            if (cause != null
                    && cause.isRequest()
                    && cause.isCallers()
                    && !dialog.updates.judge(cause, !limited, dialog, run.time.nanos())) {
                run.breach(
                        Invariant.UPDATE_LIMIT,
                        call + ": update " + packet.cseq() + (limited ? " was refused" : " passed"));
            }
        } else if (packet.status() >= 200
                && (cause == null || !cause.isRequest())
                && dialog.settled.add(packet.isCallers() ? packet.cseq() : -packet.cseq())) {
            if (packet.accepts()) {
                refresh(dialog, packet);
            } else if (packet.status() == 481) {
                end(dialog);
            } else if (packet.isCallers()) {
                dialog.updates.onRefused(packet.cseq());
            }
        }
    }

    void onClockJump() {
        lastJump = run.time.nanos();
    }

    void onKill() {
        for (DialogFile dialog : open) {
            dialog.doubtful |= run.time.nanos() - dialog.answered < SECOND;
            dialog.updates.onRestart();
            dialog.settled.clear();
            dialog.session = 0;
        }
    }

    /** Saved calls expire by the time of day, so a jump since the answer makes them doubtful. */
    void onStart() {
        open.forEach(dialog -> dialog.doubtful |= lastJump >= dialog.answered);
    }

    /** Adds the calls that each queue must count, and those that it may. */
    void count(int[] least, int[] most) {
        long now = run.time.nanos();
        for (DialogFile dialog : open) {
            dialog.doubtful |= isAckOverdue(dialog);
            // A saved expiry is in whole milliseconds.
            least[dialog.queue] += !dialog.doubtful && now < dialog.expires - 5 * MILLISECOND ? 1 : 0;
            most[dialog.queue] += dialog.doubtful || now < dialog.expires + 5 * MILLISECOND ? 1 : 0;
        }
    }
}
