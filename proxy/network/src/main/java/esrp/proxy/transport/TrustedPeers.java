package esrp.proxy.transport;

import esrp.lost.http.AddressRange;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;

/** The {@code trusted-peers} setting. Names are in lower case. */
public record TrustedPeers(List<AddressRange> addresses, List<String> names) {
    /** {@code certificateNames} come from a verified certificate. A wildcard among them proves no single name. */
    public boolean includes(InetAddress address, List<String> certificateNames) {
        for (AddressRange range : addresses) {
            if (range.contains(address)) return true;
        }
        for (String certified : certificateNames) {
            String name = certified.toLowerCase(Locale.ROOT);
            // RFC 5922 §7.1: a SIP domain may be certified as a sip: URI with no user.
            if (names.contains(name.startsWith("sip:") ? name.substring("sip:".length()) : name)) return true;
        }
        return false;
    }
}
