package esrp.proxy.wire;

import java.net.InetAddress;

/** How far an address can be reached from. */
public enum Scope {
    /** Loopback, or the unspecified address. */
    HOST,
    /** RFC 1918, RFC 6598, RFC 4193 and link-local addresses, which NAT may hide. */
    PRIVATE,
    PUBLIC;

    public static Scope of(InetAddress address) {
        if (address.isLoopbackAddress() || address.isAnyLocalAddress()) return HOST;
        byte[] bytes = address.getAddress();
        boolean shared = bytes.length == 4 ? bytes[0] == 100 && (bytes[1] & 0xC0) == 64 : (bytes[0] & 0xFE) == 0xFC;
        return shared || address.isSiteLocalAddress() || address.isLinkLocalAddress() ? PRIVATE : PUBLIC;
    }
}
