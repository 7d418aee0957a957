package esrp.proxy.dns;

import esrp.proxy.wire.Transport;
import java.net.InetAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An SRV record with its target's addresses or, with no transport and no port, the domain's own addresses. */
record Server(@Nullable Transport transport, int priority, int weight, int port, List<InetAddress> addresses) {
    static Server bare(List<InetAddress> addresses) {
        return new Server(null, 0, 0, 0, addresses);
    }

    Server on(Transport other, int otherPort) {
        return new Server(other, priority, weight, otherPort, addresses);
    }
}
