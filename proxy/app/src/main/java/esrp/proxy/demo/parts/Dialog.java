package esrp.proxy.demo.parts;

import esrp.codec.location.Location;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;

/** One party's end of a call or subscription. It accepts every request that the other party makes. */
public final class Dialog {
    final Mailbox<Message> requests = new Mailbox<>();
    private final UserAgent agent;
    private final Flow path;
    private final String callId;
    private final String local;
    private final String remote;
    private final String target;
    private final List<String> routes;
    private final AtomicLong cseq = new AtomicLong(1);

    Dialog(UserAgent agent, Flow path, String callId, String local, String remote, String target, List<String> routes) {
        this.agent = agent;
        this.path = path;
        this.callId = callId;
        this.local = local;
        this.remote = remote;
        this.target = target;
        this.routes = routes;
        agent.dialogs.putIfAbsent(callId, this);
    }

    /** Sends any request along the route set, and completes with its final response. */
    public CompletableFuture<Message> send(String method, Content content) {
        String branch = UserAgent.newToken();
        long number = cseq.incrementAndGet();
        byte[] request = content.after(head(method, number, branch) + agent.contact(path));
        return agent.send(path, request, response -> {
            if (method.equals("INVITE") && response.status() >= 200) {
                acknowledge(number, response.isSuccess() ? UserAgent.newToken() : branch);
            }
        });
    }

    /** Reports a new location in an UPDATE. */
    public CompletableFuture<Message> moveTo(Location location) {
        return send("UPDATE", Content.NONE.at(location));
    }

    public CompletableFuture<Message> hangUp() {
        return send("BYE", Content.NONE).whenComplete((response, silence) -> agent.dialogs.remove(callId, this));
    }

    /** The other party's next request with this method, whether it has come yet or not. */
    public CompletableFuture<Message> next(String method) {
        return requests.take(request -> request.method().equals(method));
    }

    void acknowledge(long number, String branch) {
        path.send(Content.NONE.after(head("ACK", number, branch)));
    }

    void receive(Incoming incoming) {
        String method = incoming.request().method();
        if (method.equals("BYE")) agent.dialogs.remove(callId, this);
        Content answer = method.equals("INVITE") ? Content.voice() : Content.NONE;
        String expires = incoming.request().header("Expires");
        requests.add(incoming.request());
        incoming.respond(200, expires.isEmpty() ? answer : answer.header("Expires", expires));
    }

    private String head(String method, long number, String branch) {
        StringBuilder head = new StringBuilder(method + " " + target + " SIP/2.0\r\n" + agent.via(path, branch));
        routes.forEach(route -> head.append("Route: " + route + "\r\n"));
        return head
                + "Max-Forwards: 70\r\nFrom: %s\r\nTo: %s\r\nCall-ID: %s\r\nCSeq: %s %s\r\n"
                        .formatted(local, remote, callId, number, method);
    }
}
