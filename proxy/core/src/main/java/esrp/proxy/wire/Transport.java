package esrp.proxy.wire;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The transports that carry SIP. Record-Route values hold their ordinals, so the order is fixed. */
public enum Transport {
    UDP(5060),
    TCP(5060),
    TLS(5061);

    private final int defaultPort;
    private final String token = name().toLowerCase(Locale.ROOT);

    Transport(int defaultPort) {
        this.defaultPort = defaultPort;
    }

    /** The transport of this name in any letter case, or null. */
    public static @Nullable Transport named(String name) {
        for (Transport transport : values()) {
            if (transport.token.equalsIgnoreCase(name)) return transport;
        }
        return null;
    }

    public boolean isStream() {
        return this != UDP;
    }

    public int defaultPort() {
        return defaultPort;
    }

    /** The name as a URI's {@code transport} parameter spells it. */
    public String token() {
        return token;
    }
}
