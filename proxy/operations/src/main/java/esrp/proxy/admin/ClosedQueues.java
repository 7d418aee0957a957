package esrp.proxy.admin;

import esrp.proxy.cluster.Orders;
import esrp.proxy.control.Controls;
import esrp.proxy.select.Farm;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;

/** The queues that an operator has closed or diverted. Each order lasts, whatever restarts or reloads. */
public final class ClosedQueues {
    /** One URI on each line. */
    public static final String FILE = Controls.CLOSED_FILE;

    final StateDir state;
    final Controls controls;

    public ClosedQueues(StateDir state, Farm farm) {
        this.state = state;
        this.controls = new Controls(state, farm, Clock.SYSTEM);
    }

    /** Puts the orders in force. */
    public void enforce() {
        controls.enforce();
    }

    public Orders orders() {
        return controls.orders();
    }
}
