package esrp.proxy.esinet.state;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The i3 event packages that an ESRP uses. */
public enum EventPackage {
    QUEUE_STATE("QueueState", "QueueState"),
    ELEMENT_STATE("ElementState", "ElementState"),
    SERVICE_STATE("ServiceState", "ServiceState"),
    ABANDONED_CALL("AbandonedCall", "AbandonedCall"),
    ESRP_NOTIFY("ESRPnotify", "ESRProute");

    /** Those that report a state. The others report things that happen. */
    public static final List<EventPackage> STATES = List.of(QUEUE_STATE, ELEMENT_STATE, SERVICE_STATE);

    private final String token;
    private final String mediaType;
    private final String etsiMediaType;

    EventPackage(String name, String subtype) {
        token = "emergency-" + name;
        mediaType = "application/EmergencyCallData." + subtype + "+json";
        etsiMediaType = "application/vnd.emergency." + name.toLowerCase(Locale.ROOT) + "+json";
    }

    /** The package of this Event name in any letter case, or null. */
    public static @Nullable EventPackage named(String token) {
        return Stream.of(values())
                .filter(known -> known.token.equalsIgnoreCase(token))
                .findFirst()
                .orElse(null);
    }

    /** The name in an Event header. */
    public String token() {
        return token;
    }

    public String mediaType() {
        return mediaType;
    }

    public String etsiMediaType() {
        return etsiMediaType;
    }
}
