package esrp.proxy.demo.parts;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes a PSAP the notifier of its own QueueState, for one subscriber. Its element and service are always Normal. */
public final class QueueReporter {

    private final Psap psap;
    private final CompletableFuture<Message> subscribed = new CompletableFuture<>();
    private volatile String state = "Active";
    private volatile @Nullable Dialog queueDialog;

    public QueueReporter(Psap psap) {
        this.psap = psap;
        psap.on("SUBSCRIBE", this::accept);
    }

    private void accept(Incoming subscribe) {
        switch (subscribe.request().header("Event")) {
            case "emergency-QueueState" -> {
                queueDialog = open(subscribe);
                sendQueueState().thenAccept(subscribed::complete);
            }
            case "emergency-ElementState" ->
                send(
                        open(subscribe),
                        "ElementState",
                        "{\"elementId\":\"%s.example\",\"state\":\"Normal\"}".formatted(psap.name()));
            case "emergency-ServiceState" -> send(open(subscribe), "ServiceState", """
                    {"service":{"name":"PSAP","domain":"%s.example"},"serviceState":{"state":"Normal","reason":""}}
                    """.formatted(psap.name()));
            default -> subscribe.respond(489);
        }
    }

    private static Dialog open(Incoming subscribe) {
        Dialog dialog = subscribe.dialog();
        subscribe.respond(
                200, Content.NONE.header("Expires", subscribe.request().header("Expires")));
        return dialog;
    }

    /** Reports a state such as {@code Full}, once there is a subscriber, and completes with the subscriber's response. */
    public CompletableFuture<Message> report(String newState) {
        return subscribed.thenCompose(first -> {
            state = newState;
            return sendQueueState();
        });
    }

    private CompletableFuture<Message> sendQueueState() {
        String body = "{\"queueUri\":\"%s\",\"queueLength\":%d,\"queueMaxLength\":12,\"state\":\"%s\"}"
                .formatted(psap.uri(), state.equals("Full") ? 12 : 0, state);
        return send(requireNonNull(queueDialog), "QueueState", body);
    }

    private static CompletableFuture<Message> send(Dialog dialog, String event, String body) {
        Content notify = Content.NONE
                .header("Event", "emergency-" + event)
                .header("Subscription-State", "active")
                .body("application/EmergencyCallData." + event + "+json", body);
        return dialog.send("NOTIFY", notify);
    }
}
