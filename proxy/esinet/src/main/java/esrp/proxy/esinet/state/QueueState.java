package esrp.proxy.esinet.state;

import esrp.proxy.select.Queue;

/** Whether a queue takes calls. */
public enum QueueState implements StateValue {
    ACTIVE("Active", Queue.State.OPEN),
    STANDBY("Standby", Queue.State.OPEN),
    FULL("Full", Queue.State.FULL),
    RESOURCE_EXHAUSTED("ResourceExhausted", Queue.State.FULL),
    INACTIVE("Inactive", Queue.State.OUT_OF_SERVICE),
    DISABLED("Disabled", Queue.State.OUT_OF_SERVICE),
    UNREACHABLE("Unreachable", Queue.State.OUT_OF_SERVICE);

    private final String token;
    private final Queue.State effect;

    QueueState(String token, Queue.State effect) {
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
