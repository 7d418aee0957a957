package esrp.proxy.forward;

import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Has each of a lane's calls saved once its set-up has lasted a moment. One alarm serves them all, so a call that is
 * answered sooner costs nothing but its place in this queue.
 */
final class Checkpoints extends Alarm {
    private static final long MOMENT = 20 * Timers.MILLISECOND;

    private final Timers timers;
    private final Deque<CallSetup> young = new ArrayDeque<>();

    Checkpoints(Timers timers) {
        this.timers = timers;
    }

    void add(CallSetup setup) {
        if (young.isEmpty()) timers.after(MOMENT, this);
        young.add(setup);
        // Letting go of calls that are over keeps them from surviving a collection.
        while (young.element().savesIfBegunBy(Long.MIN_VALUE)) young.remove();
    }

    @Override
    protected void onAlarm() {
        timers.after(MOMENT, this);
        while (!young.isEmpty() && young.element().savesIfBegunBy(timers.now() - MOMENT)) young.remove();
        if (young.isEmpty()) cancelAlarm();
    }
}
