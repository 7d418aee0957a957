package esrp.proxy.demo;

import esrp.proxy.demo.parts.Call;
import esrp.proxy.demo.parts.Caller;
import esrp.proxy.demo.parts.Content;
import esrp.proxy.demo.parts.Dialog;
import esrp.proxy.demo.parts.Message;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of one test call (RFC 6881 §15).
 *
 * @param status the final status, or null if none came in time
 * @param answeredBy the Contact of whoever answered
 * @param millis from dialling to the final response
 * @param hungUp whether the BYE of an answered call was confirmed
 */
public record TestCall(
        Outcome outcome,
        String callId,
        @Nullable Integer status,
        @Nullable String answeredBy,
        @Nullable Double millis,
        boolean hungUp) {
    private static final Duration ENDING = Duration.ofSeconds(4);

    /** How a test call ended. */
    public enum Outcome {
        ANSWERED,
        REFUSED,
        /** The proxy responded, but nobody answered in time. The call was cancelled. */
        UNANSWERED,
        /** Nothing at all came back. */
        SILENCE
    }

    /** Places the call, and ends it as soon as it is answered or {@code patience} has run out. */
    public static TestCall place(Caller caller, String identity, String service, Content content, Duration patience)
            throws InterruptedException {
        Call call = caller.dial(identity, service, content);
        Message response = within(patience, call.outcome());
        if (response == null && call.responses().isEmpty()) {
            return new TestCall(Outcome.SILENCE, call.id(), null, null, null, false);
        }
        if (response == null) {
            call.cancel();
            response = within(ENDING, call.outcome());
            // An answer may cross the CANCEL, and must then be hung up like any other.
            if (response == null || !response.isSuccess()) {
                return new TestCall(Outcome.UNANSWERED, call.id(), null, null, null, false);
            }
        }
        double millis = call.timeUntil(response).toNanos() / 100_000 / 10.0;
        if (!response.isSuccess()) {
            return new TestCall(Outcome.REFUSED, call.id(), response.status(), null, millis, false);
        }
        Message bye = within(ENDING, call.answered().thenCompose(Dialog::hangUp));
        return new TestCall(
                Outcome.ANSWERED,
                call.id(),
                response.status(),
                call.answeredBy().join(),
                millis,
                bye != null && bye.isSuccess());
    }

    private static @Nullable Message within(Duration limit, CompletableFuture<Message> response)
            throws InterruptedException {
        try {
            return response.get(limit.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException | ExecutionException silence) {
            return null;
        }
    }

    public boolean succeeded() {
        return outcome == Outcome.ANSWERED && hungUp;
    }

    /** One line for a person. The peer's text is kept from moving the terminal's cursor. */
    public String summary() {
        return switch (outcome) {
            case ANSWERED ->
                "answered by " + String.valueOf(answeredBy).replaceAll("\\p{Cc}", "?") + " in " + millis + " ms"
                        + (hungUp ? ", and hung up" : ", but the BYE was not confirmed");
            case REFUSED -> "refused with " + status + " in " + millis + " ms";
            case UNANSWERED -> "not answered in time, and cancelled";
            case SILENCE -> "no response from the proxy";
        };
    }
}
