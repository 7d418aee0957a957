package esrp.proxy.esinet.dequeue;

import static esrp.proxy.json.SharedJson.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import esrp.codec.sip.SipUri;
import esrp.proxy.state.SmallFile;
import esrp.proxy.state.StateDir;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The registrations as they are saved: a JSON array. */
final class RegistrationFile {

    private static final Logger LOG = LoggerFactory.getLogger(RegistrationFile.class);
    private static final int VERSION = 1;

    private final SmallFile file;

    RegistrationFile(StateDir state) {
        file = state.smallFile("dequeue-registrations", VERSION);
    }

    List<Registration> read() {
        List<Registration> registrations = new ArrayList<>();
        byte[] content = file.read();
        if (content == null) return registrations;
        try {
            for (JsonNode saved : JSON.readTree(content)) {
                SipUri queue = SipUri.parse(saved.path("queue").asText());
                SipUri dequeuer = SipUri.parse(saved.path("dequeuer").asText());
                int preference = saved.path("preference").asInt();
                if (queue != null && dequeuer != null && Registration.isPreference(preference)) {
                    registrations.add(new Registration(
                            queue, dequeuer, preference, saved.path("expires").asLong()));
                }
            }
        } catch (IOException e) {
            LOG.warn("The saved dequeue registrations are not JSON, so PSAPs have to register again");
        }
        return registrations;
    }

    void write(Collection<Registration> registrations) {
        ArrayNode array = JSON.createArrayNode();
        for (Registration registration : registrations) {
            array.addObject()
                    .put("queue", registration.queue().toString())
                    .put("dequeuer", registration.dequeuer().toString())
                    .put("preference", registration.preference())
                    .put("expires", registration.expiresMillis());
        }
        file.write(array.toString().getBytes(UTF_8));
    }
}
