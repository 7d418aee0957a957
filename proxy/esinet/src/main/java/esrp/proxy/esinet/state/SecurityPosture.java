package esrp.proxy.esinet.state;

import esrp.proxy.select.Queue;

/** How far a service is under attack. */
public enum SecurityPosture implements StateValue {
    GREEN("Green", Queue.State.OPEN),
    YELLOW("Yellow", Queue.State.OPEN),
    ORANGE("Orange", Queue.State.OPEN),
    RED("Red", Queue.State.OUT_OF_SERVICE);

    private final String token;
    private final Queue.State effect;

    SecurityPosture(String token, Queue.State effect) {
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
