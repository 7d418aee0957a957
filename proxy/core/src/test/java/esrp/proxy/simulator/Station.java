package esrp.proxy.simulator;

import esrp.proxy.story.MemoryProxy;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import io.netty.util.NetUtil;
import java.util.EnumMap;
import java.util.Map;

/** A host at which callers or one queue's call takers sit, and the state of its connection with the proxy. */
final class Station {
    final String host;

    /** The queue that it serves, or -1. */
    final int queue;

    final boolean acceptsTcp;

    /** The address that it believes it has, which differs behind NAT. */
    final String ownHostPort;

    long downUntil;
    long failedUntil;
    boolean connected;

    /** When the last bytes on its connection arrive, in either direction. A stream keeps its order. */
    long streamBusyUntil;

    private final Map<Transport, Peer> peers = new EnumMap<>(Transport.class);

    Station(String host, int queue, boolean acceptsTcp, boolean behindNat) {
        this.host = host;
        this.queue = queue;
        this.acceptsTcp = acceptsTcp;
        this.ownHostPort = NetUtil.toSocketAddressString(behindNat ? "192.168.1.2" : host, 5060);
    }

    Peer peer(Transport transport, MemoryProxy proxy) {
        return peers.computeIfAbsent(transport, key -> proxy.peer(key, host, 5060));
    }

    /** The proxy has been configured anew. */
    void forgetPeers() {
        peers.clear();
    }
}
