package esrp.proxy.esinet.state;

import esrp.proxy.select.Queue;

/** Whether one server works. */
public enum ElementState implements StateValue {
    NORMAL("Normal", Queue.State.OPEN),
    SERVICE_DISRUPTION("ServiceDisruption", Queue.State.FULL),
    OVERLOADED("Overloaded", Queue.State.FULL),
    SCHEDULED_MAINTENANCE("ScheduledMaintenance", Queue.State.OUT_OF_SERVICE),
    GOING_DOWN("GoingDown", Queue.State.OUT_OF_SERVICE),
    DOWN("Down", Queue.State.OUT_OF_SERVICE),
    UNREACHABLE("Unreachable", Queue.State.OUT_OF_SERVICE);

    private final String token;
    private final Queue.State effect;

    ElementState(String token, Queue.State effect) {
        this.token = token;
        this.effect = effect;
    }

    @Override
    public String token() {
        return token;
    }

    @Override
    public Queue.State effect() {
        return effect;
    }
}
