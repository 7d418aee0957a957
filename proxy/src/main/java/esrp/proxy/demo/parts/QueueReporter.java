package esrp.proxy.demo.parts;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes a PSAP the notifier of its own QueueState, for one subscriber. It refuses the other event packages. */
public final class QueueReporter {

    private static final String EVENT = "emergency-QueueState";

    private final Psap psap;
    private final CompletableFuture<Message> subscribed = new CompletableFuture<>();
    private volatile String state = "Active";
    private volatile @Nullable Dialog dialog;

    public QueueReporter(Psap psap) {
        this.psap = psap;
        psap.on("SUBSCRIBE", this::accept);
    }

    private void accept(Incoming subscribe) {
        if (!subscribe.request().header("Event").equals(EVENT)) {
            subscribe.respond(489);
            return;
        }
        dialog = subscribe.dialog();
        subscribe.respond(
                200, Content.NONE.header("Expires", subscribe.request().header("Expires")));
        send().thenAccept(subscribed::complete);
    }

    /** Reports a state such as {@code Full}, once there is a subscriber, and completes with the subscriber's response. */
    public CompletableFuture<Message> report(String newState) {
        return subscribed.thenCompose(first -> {
            state = newState;
            return send();
        });
    }

    private CompletableFuture<Message> send() {
        String body = "{\"queueUri\":\"%s\",\"queueLength\":%d,\"queueMaxLength\":12,\"state\":\"%s\"}"
                .formatted(psap.uri(), state.equals("Full") ? 12 : 0, state);
        Content notify = Content.NONE
                .header("Event", EVENT)
                .header("Subscription-State", "active")
                .body("application/EmergencyCallData.QueueState+json", body);
        return requireNonNull(dialog).send("NOTIFY", notify);
    }
}
