package esrp.proxy.admin;

import static java.util.stream.Collectors.joining;

import esrp.codec.location.Circle;
import esrp.codec.sip.SipUri;
import esrp.proxy.demo.parts.Caller;
import esrp.proxy.demo.parts.Content;
import esrp.proxy.demo.parts.Ecrf;
import esrp.proxy.demo.parts.Psap;
import esrp.proxy.demo.parts.ServiceArea;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The PSAPs and the ECRF of three counties. Lakeside and Hill are configured, and only the ECRF names Mesa. */
final class Counties implements AutoCloseable {
    static final String LAKESIDE = "sip:sos@lakeside.example";
    static final Content IN_LAKESIDE = Content.voice().at(new Circle(30.5, -97.5, 30));
    static final Content IN_HILL = Content.voice().at(new Circle(31.5, -97.5, 30));
    static final Content IN_MESA = Content.voice().at(new Circle(32.5, -97.5, 30));

    final Psap lake = Psap.start("lake-floor");
    final Psap hill = Psap.start("hill-floor");
    final Psap mesa = Psap.start("mesa");
    final Psap fallback = Psap.start("fallback");
    final Ecrf ecrf = Ecrf.start(
            ServiceArea.box("Lakeside County", LAKESIDE, 30, -98, 31, -97),
            ServiceArea.box("Hill County", "sip:sos@hill.example", 31, -98, 32, -97),
            ServiceArea.box("Mesa County", mesa.uri(), 32, -98, 33, -97));

    Counties() throws IOException {}

    /** There is a user of each role for all PSAPs, and one for Lakeside alone. */
    String yaml(int sipPort, int adminPort) {
        String users = Stream.of("viewer", "operator", "admin")
                .map(role ->
                        "{name: state-%1$s, token: %2$s, role: %1$s}, {name: lakeside-%1$s, token: %3$s, role: %1$s, psaps: [lakeside]}"
                                .formatted(role, tokenOf("state-" + role), tokenOf("lakeside-" + role)))
                .collect(joining(", "));
        return """
                listen: udp://127.0.0.1:%d
                admin: 127.0.0.1:%d
                admin-token: %s
                admin-users: [%s]
                lanes: 1
                default-route: %s
                lost: {servers: ["%s"], timeout: 10s}
                psaps:
                  - {uri: "%s", queues: [{uri: "%s"}]}
                  - {uri: "sip:sos@hill.example", queues: [{uri: "%s", capacity: 1}, {uri: "%8$s", tier: 2}]}
                """.formatted(
                        sipPort,
                        adminPort,
                        tokenOf("admin"),
                        users,
                        fallback.uri(),
                        ecrf.url(),
                        LAKESIDE,
                        lake.uri(),
                        hill.uri());
    }

    static String tokenOf(String user) {
        return "the-secret-token-of-" + user;
    }

    /** A single quote in the body stands for a double one. */
    static Web.Reply send(URI admin, String user, String request, String body)
            throws IOException, InterruptedException {
        String[] words = request.split(" ");
        return Web.send(
                words[0], admin.resolve(words[1]), body.replace('\'', '"'), "Authorization", "Bearer " + tokenOf(user));
    }

    /** Places a call and ends it, and gives the name of the PSAP that answered. */
    static String call(InetSocketAddress proxy, String identity, Content content) throws Exception {
        try (Caller caller = Caller.udp(proxy)) {
            var call = caller.dial(identity, "urn:service:sos", content);
            call.answered().get(30, TimeUnit.SECONDS).hangUp().get(30, TimeUnit.SECONDS);
            return SipUri.of(call.answeredBy().get()).user();
        }
    }

    @Override
    public void close() {
        ecrf.close();
        List.of(lake, hill, mesa, fallback).forEach(Psap::close);
    }
}
