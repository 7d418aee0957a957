package esrp.proxy.story;

import static java.util.Objects.requireNonNull;

import esrp.codec.sip.SipUri;
import esrp.proxy.config.Config;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Resolver;
import esrp.proxy.wire.Transport;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A {@link MemoryProxy}'s listeners and resolver. A large request tries TCP and then UDP. */
final class Addresses implements Resolver {
    final List<Listener> listeners = new ArrayList<>();
    Config config;

    private final Outside outside;

    Addresses(Config config, Outside outside) {
        this.config = config;
        this.outside = outside;
        for (String host : List.of(MemoryProxy.HOST, MemoryProxy.HOST_V6)) {
            for (Transport transport : Transport.values()) {
                listeners.add(new Listener(transport, host, transport.defaultPort()));
            }
        }
        listeners.add(MemoryProxy.SECOND_LISTENER);
    }

    Peer peer(Transport transport, InetSocketAddress address) {
        InetAddress ip = address.getAddress();
        Listener local =
                listeners.get(transport.ordinal() + (ip.getAddress().length == 4 ? 0 : Transport.values().length));
        boolean trusted =
                !config.trustedPeers().isEmpty() && config.trustedPeers().contains(NetUtil.toAddressString(ip));
        return new Peer(local, address, trusted, null);
    }

    static InetSocketAddress socket(String literal, int port) {
        return new InetSocketAddress(
                requireNonNull(NetUtil.createInetAddressFromIpAddressString(literal), literal), port);
    }

    @Override
    public @Nullable List<Peer> known(SipUri uri, boolean large) {
        boolean literal = NetUtil.isValidIpV4Address(uri.target()) || NetUtil.isValidIpV6Address(uri.target());
        return literal ? peers(List.of(uri.target()), uri, large) : null;
    }

    @Override
    public CompletableFuture<List<Peer>> resolve(SipUri uri, boolean large) {
        List<Peer> known = known(uri, large);
        return known != null
                ? CompletableFuture.completedFuture(known)
                : outside.lookUp(uri.target()).thenApply(hosts -> peers(hosts, uri, large));
    }

    private List<Peer> peers(List<String> hosts, SipUri uri, boolean large) {
        Transport named =
                uri.isSecure() ? Transport.TLS : uri.transport() == null ? null : Transport.named(uri.transport());
        List<Transport> transports =
                named != null ? List.of(named) : large ? List.of(Transport.TCP, Transport.UDP) : List.of(Transport.UDP);
        List<Peer> peers = new ArrayList<>();
        for (String host : hosts) {
            for (Transport transport : transports) {
                Peer peer = peer(transport, socket(host, uri.port() != 0 ? uri.port() : transport.defaultPort()));
                peers.add(transport == Transport.TLS && !host.equals(uri.target()) ? peer.named(uri.host()) : peer);
            }
        }
        return peers;
    }
}
