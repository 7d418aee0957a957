package esrp.proxy.esinet.state;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.esinet.logging.LogEvent;
import esrp.proxy.esinet.logging.LogEvent.Direction;
import esrp.proxy.select.Queue;
import org.jspecify.annotations.Nullable;

/** The body of one state package's NOTIFY. */
public sealed interface Report {

    /** What it means for the queue that it came from: open, full or out of service. */
    Queue.State effect();

    /** The body in its flat i3 form. */
    ObjectNode toJson();

    /** The event that logs a change to this state. */
    LogEvent toLogEvent(Direction direction);

    /** Whether going from the earlier report to this one is worth a log event. */
    default boolean isChangeFrom(@Nullable Report earlier) {
        return !equals(earlier);
    }

    private static ObjectNode object() {
        return JSON.createObjectNode();
    }

    /** A QueueState body. */
    record OfQueue(String uri, long length, long maxLength, QueueState state) implements Report {
        @Override
        public Queue.State effect() {
            return state.effect();
        }

        @Override
        public ObjectNode toJson() {
            return object().put("queueUri", uri)
                    .put("queueLength", length)
                    .put("queueMaxLength", maxLength)
                    .put("state", state.token());
        }

        @Override
        public LogEvent toLogEvent(Direction direction) {
            return new LogEvent("QueueStateChange")
                    .with("notificationContents", toJson().toString())
                    .with("queueId", uri)
                    .going(direction);
        }

        @Override
        public boolean isChangeFrom(@Nullable Report earlier) {
            return !(earlier instanceof OfQueue queue && queue.state == state);
        }
    }

    /** An ElementState body. */
    record OfElement(String id, ElementState state) implements Report {
        @Override
        public Queue.State effect() {
            return state.effect();
        }

        @Override
        public ObjectNode toJson() {
            return object().put("elementId", id).put("state", state.token());
        }

        @Override
        public LogEvent toLogEvent(Direction direction) {
            return new LogEvent("ElementStateChange")
                    .with("notificationContents", toJson().toString())
                    .with("affectedElementId", id)
                    .going(direction);
        }
    }

    /** A ServiceState body. */
    record OfService(
            String name,
            String domain,
            String id,
            ServiceState state,
            String reason,
            @Nullable SecurityPosture posture) implements Report {
        @Override
        public Queue.State effect() {
            return posture != null && posture.effect() != Queue.State.OPEN ? posture.effect() : state.effect();
        }

        @Override
        public ObjectNode toJson() {
            ObjectNode json = object();
            json.putObject("service").put("name", name).put("domain", domain).put("serviceId", id);
            json.putObject("serviceState").put("state", state.token()).put("reason", reason);
            if (posture != null) json.putObject("securityPosture").put("posture", posture.token());
            return json;
        }

        @Override
        public LogEvent toLogEvent(Direction direction) {
            return new LogEvent("ServiceStateChange")
                    .with("newState", state.token())
                    .with("newSecurityPosture", posture == null ? null : posture.token())
                    .with("affectedServiceIdentifier", id)
                    .going(direction);
        }
    }
}
