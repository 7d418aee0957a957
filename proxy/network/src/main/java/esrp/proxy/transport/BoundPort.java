package esrp.proxy.transport;

import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Transport;
import io.netty.channel.Channel;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * One bound entry of {@code listen}. A wildcard one is known to peers as a different {@link Listener} at each of the
 * machine's addresses.
 *
 * @param channels for UDP, one for each lane where the system allows it; otherwise one
 */
record BoundPort(Transport transport, InetSocketAddress address, List<Channel> channels) {
    boolean isWildcard() {
        return address.getAddress().isAnyLocalAddress();
    }

    /** The IPv6 wildcard serves IPv4 too. */
    boolean reaches(InetAddress remote) {
        boolean ipv6 = address.getAddress() instanceof Inet6Address;
        return ipv6 == remote instanceof Inet6Address || ipv6 && isWildcard();
    }

    Channel channel(int lane) {
        return channels.get(lane < channels.size() ? lane : 0);
    }
}
