package esrp.proxy.wire;

import esrp.proxy.time.Alarm;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call that is parked until an answer comes from another thread, or its deadline does. */
public final class Wait<T> extends Alarm {
    private @Nullable Consumer<@Nullable T> then;

    private Wait(Consumer<@Nullable T> then) {
        this.then = then;
    }

    /** {@code then} runs once, on the lane, and at once if it can. It gets null for a failure or a missed deadline. */
    public static <T> void until(
            long deadline, CompletableFuture<T> answer, LaneContext lane, Consumer<@Nullable T> then) {
        if (answer.isDone()) {
            then.accept(answer.isCompletedExceptionally() ? null : answer.join());
            return;
        }
        Wait<T> wait = new Wait<>(then);
        lane.timers().at(deadline, wait);
        lane.whenDone(answer, wait::end);
    }

    @Override
    protected void onAlarm() {
        end(null);
    }

    private void end(@Nullable T value) {
        Consumer<@Nullable T> waiting = then;
        then = null;
        cancelAlarm();
        if (waiting != null) waiting.accept(value);
    }
}
