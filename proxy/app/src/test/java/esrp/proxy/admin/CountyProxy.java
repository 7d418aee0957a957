package esrp.proxy.admin;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.codec.location.Circle;
import esrp.codec.sip.SipUri;
import esrp.proxy.config.ConfigFile;
import esrp.proxy.demo.parts.Caller;
import esrp.proxy.demo.parts.Content;
import esrp.proxy.demo.parts.Ecrf;
import esrp.proxy.demo.parts.Psap;
import esrp.proxy.demo.parts.ServiceArea;
import esrp.proxy.server.Server;
import esrp.proxy.wire.Transport;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A real proxy for one county, whose PSAP has a main queue and an overflow. */
final class CountyProxy implements AutoCloseable {
    static final String TOKEN = "a-token-that-only-operators-know";
    static final Content IN_THE_COUNTY = Content.voice().at(new Circle(48.5, 16.5, 30));

    final Psap main = Psap.start("main");
    final Psap overflow = Psap.start("overflow");
    final Psap fallback = Psap.start("fallback");
    final Ecrf ecrf = Ecrf.start(ServiceArea.box("County", "sip:sos@county.example", 48, 16, 49, 17));
    final Path folder;
    Server server;

    CountyProxy(Path folder) throws IOException {
        this.folder = folder;
        server = Server.start(ConfigFile.parse(yaml(), folder));
    }

    String yaml() {
        return """
                listen: udp://127.0.0.1:0
                admin: 127.0.0.1:0
                admin-token: %s
                lanes: 1
                default-route: %s
                lost: {servers: ["%s"], timeout: 10s}
                psaps:
                  - uri: sip:sos@county.example
                    queues: [{uri: "%s", capacity: 5}, {uri: "%s", tier: 2}]
                """.formatted(TOKEN, fallback.uri(), ecrf.url(), main.uri(), overflow.uri());
    }

    void restart() throws IOException {
        restart(yaml());
    }

    void restart(String yaml) throws IOException {
        server.close();
        server = Server.start(ConfigFile.parse(yaml, folder));
    }

    /** Places a call that stays up, and gives the name of the PSAP that answered. */
    String call(String identity, Content content) throws Exception {
        try (Caller caller = Caller.udp(server.address(Transport.UDP))) {
            return SipUri.of(caller.dial(identity, "urn:service:sos", content)
                            .answeredBy()
                            .get(30, TimeUnit.SECONDS))
                    .user();
        }
    }

    String call() throws Exception {
        return call(Caller.IDENTITY, IN_THE_COUNTY);
    }

    URI url(String path) {
        return URI.create(server.adminUrl("/") + path);
    }

    JsonNode get(String path) throws Exception {
        return Web.send("GET", url(path), "").json();
    }

    Web.Reply change(String method, String path, String body) throws Exception {
        return Web.send(method, url(path), body, "Authorization", "Bearer " + TOKEN);
    }

    @Override
    public void close() {
        server.close();
        ecrf.close();
        main.close();
        overflow.close();
        fallback.close();
    }
}
