package esrp.proxy.demo.parts;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A request that has arrived, and the means to answer it. */
public final class Incoming {
    private static final Map<Integer, String> REASONS = Map.of(
            100, "Trying",
            180, "Ringing",
            200, "OK",
            405, "Method Not Allowed",
            481, "Call/Transaction Does Not Exist",
            486, "Busy Here",
            487, "Request Terminated",
            503, "Service Unavailable");

    final Flow path;
    private final UserAgent agent;
    private final Message request;
    private final String to;
    private final CompletableFuture<Integer> outcome = new CompletableFuture<>();
    private byte @Nullable [] lastResponse;
    private @Nullable Dialog dialog;

    Incoming(UserAgent agent, Message request, Flow path) {
        this.agent = agent;
        this.request = request;
        this.path = path;
        this.to = request.header("To") + (request.toTag.isEmpty() ? ";tag=" + UserAgent.newToken() : "");
    }

    public Message request() {
        return request;
    }

    public boolean cameOverTcp() {
        return path.tcp();
    }

    /** The final status that was sent: 487 if the request was cancelled. */
    public CompletableFuture<Integer> outcome() {
        return outcome;
    }

    /** The dialog that this request opens. */
    public synchronized Dialog dialog() {
        if (dialog == null) {
            dialog = new Dialog(
                    agent, path, request.callId(), to, request.header("From"), request.contact, request.recordRoutes);
        }
        return dialog;
    }

    /** Takes the call. */
    public Dialog answer() {
        Dialog opened = dialog();
        respond(200, Content.voice());
        return opened;
    }

    public void respond(int status) {
        respond(status, Content.NONE);
    }

    /** Does nothing once a final response has been sent. */
    public synchronized void respond(int status, Content content) {
        if (outcome.isDone()) return;
        StringBuilder head =
                new StringBuilder("SIP/2.0 " + status + " " + REASONS.getOrDefault(status, "Other") + "\r\n");
        for (String name : List.of("Via", "Record-Route", "From", "Call-ID", "CSeq")) {
            request.headers(name).forEach(value -> head.append(name + ": " + value + "\r\n"));
        }
        head.append("To: " + to + "\r\n");
        if (status < 300 && !request.contact.isEmpty()) head.append(agent.contact(path));
        lastResponse = content.after(head);
        if (status >= 200) agent.finished(this, lastResponse);
        path.send(lastResponse);
        if (status >= 200) outcome.complete(status);
    }

    synchronized void repeatResponse() {
        if (lastResponse != null) path.send(lastResponse);
    }
}
