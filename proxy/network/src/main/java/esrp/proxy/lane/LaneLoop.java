package esrp.proxy.lane;

import io.netty.channel.IoHandlerFactory;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.function.BooleanSupplier;

/** An event loop that gives its lane a turn before every wait, and does not wait while the lane has work. */
final class LaneLoop extends SingleThreadIoEventLoop {
    private final Runnable turn;
    private final BooleanSupplier hasWork;

    LaneLoop(String name, IoHandlerFactory handlers, Runnable turn, BooleanSupplier hasWork) {
        super(null, new DefaultThreadFactory(name), handlers);
        this.turn = turn;
        this.hasWork = hasWork;
    }

    @Override
    protected int runIo() {
        turn.run();
        return super.runIo();
    }

    @Override
    protected boolean hasTasks() {
        return super.hasTasks() || !isShuttingDown() && hasWork.getAsBoolean();
    }

    /** Costs a system call only if the loop is waiting, and then only once. */
    void wake() {
        wakeup(false);
    }
}
