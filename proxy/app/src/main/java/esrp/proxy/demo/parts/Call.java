package esrp.proxy.demo.parts;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** A call, or another request outside a dialog, as its caller sees it. */
public final class Call {
    private final String id = UserAgent.newToken() + "@caller.example";
    private final String branch = UserAgent.newToken();
    private final List<Message> responses = new CopyOnWriteArrayList<>();
    private final Map<String, Dialog> dialogsByTag = new HashMap<>();
    private final CompletableFuture<Message> firstResponse = new CompletableFuture<>();
    private final UserAgent agent;
    private final Flow path;
    private final String uri;
    private final String from;
    private final long sentNanos;
    private final CompletableFuture<Message> outcome;

    Call(UserAgent agent, Flow path, String method, String identity, String uri, Content content) {
        this.agent = agent;
        this.path = path;
        this.uri = uri;
        this.from = "<" + identity + ">;tag=" + UserAgent.newToken();
        byte[] request = content.after(head(method, "<" + uri + ">") + agent.contact(path));
        this.sentNanos = System.nanoTime();
        this.outcome = agent.send(path, request, this::receive);
    }

    /** The Call-ID. */
    public String id() {
        return id;
    }

    /** The first response, which for a call is the proxy's 100. */
    public CompletableFuture<Message> firstResponse() {
        return firstResponse;
    }

    /** The final response. It fails after 32 s with no response of any kind. */
    public CompletableFuture<Message> outcome() {
        return outcome;
    }

    /** The dialog, once the call is answered. It fails with the status line if the call is refused. */
    public CompletableFuture<Dialog> answered() {
        return outcome.thenApply(response -> {
            if (!response.isSuccess()) throw new IllegalStateException("the call got " + response.startLine());
            return dialogOf(response);
        });
    }

    /** The Contact URI of whoever answered. */
    public CompletableFuture<String> answeredBy() {
        return answered().thenCombine(outcome, (dialog, response) -> response.contact);
    }

    /** Every response so far, repeats included. */
    public List<Message> responses() {
        return List.copyOf(responses);
    }

    /** The time from dialling until a message arrived, here or at a PSAP in this process. */
    public Duration timeUntil(Message message) {
        return Duration.ofNanos(message.arrivedNanos() - sentNanos);
    }

    /** Gives up, and completes with the response to the CANCEL. */
    public CompletableFuture<Message> cancel() {
        // RFC 3261 §9.1: not before the first response.
        return firstResponse.thenCompose(
                first -> agent.send(path, Content.NONE.after(head("CANCEL", "<" + uri + ">")), response -> {}));
    }

    private void receive(Message response) {
        responses.add(response);
        if (response.method().equals("INVITE") && response.status() >= 300) {
            path.send(Content.NONE.after(head("ACK", response.header("To"))));
        } else if (response.method().equals("INVITE") && response.isSuccess()) {
            dialogOf(response).acknowledge(1, UserAgent.newToken());
        } else if (response.method().equals("SUBSCRIBE") && response.isSuccess()) {
            dialogOf(response);
        }
        firstResponse.complete(response);
    }

    private synchronized Dialog dialogOf(Message response) {
        return dialogsByTag.computeIfAbsent(response.toTag, tag -> {
            List<String> routes = new ArrayList<>(response.recordRoutes);
            Collections.reverse(routes);
            return new Dialog(agent, path, id, from, response.header("To"), response.contact, routes);
        });
    }

    private String head(String method, String to) {
        return "%s %s SIP/2.0\r\n%sMax-Forwards: 70\r\nFrom: %s\r\nTo: %s\r\nCall-ID: %s\r\nCSeq: 1 %s\r\n"
                .formatted(method, uri, agent.via(path, branch), from, to, id, method);
    }
}
