package esrp.proxy.esinet.state;

import esrp.proxy.select.Queue;

/** Whether a whole service, such as a PSAP, works. */
public enum ServiceState implements StateValue {
    NORMAL("Normal", Queue.State.OPEN),
    SCHEDULED_MAINTENANCE_AVAILABLE("ScheduledMaintenanceAvailable", Queue.State.OPEN),
    MAJOR_INCIDENT_IN_PROGRESS("MajorIncidentInProgress", Queue.State.OPEN),
    PARTIAL("Partial", Queue.State.OPEN),
    OVERLOADED("Overloaded", Queue.State.FULL),
    UNSTAFFED("Unstaffed", Queue.State.OUT_OF_SERVICE),
    SCHEDULED_MAINTENANCE_DOWN("ScheduledMaintenanceDown", Queue.State.OUT_OF_SERVICE),
    GOING_DOWN("GoingDown", Queue.State.OUT_OF_SERVICE),
    DOWN("Down", Queue.State.OUT_OF_SERVICE),
    UNREACHABLE("Unreachable", Queue.State.OUT_OF_SERVICE);

    private final String token;
    private final Queue.State effect;

    ServiceState(String token, Queue.State effect) {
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
