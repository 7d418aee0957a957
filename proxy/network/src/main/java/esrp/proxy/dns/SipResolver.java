package esrp.proxy.dns;

import esrp.codec.sip.SipUri;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Resolver;
import esrp.proxy.wire.Transport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The {@link Resolver} over real DNS. It keeps each URI's lists of peers, so that a call only picks one. */
public final class SipResolver implements Resolver {
    /** Past it, the lists are made again from the DNS cache. */
    private static final int MAX_URIS = 8192;
    /** For one transport of one URI. A call would be over long before more were tried. */
    private static final int MAX_PEERS = 16;
    /** Where weights matter, a call picks one of this many orders, so shares are right to within about 1%. */
    private static final int ORDERS = 64;

    /** Makes the peer at an address, or gives null if the proxy has no way to reach it. */
    @FunctionalInterface
    public interface Peers {
        @Nullable
        Peer at(Transport transport, InetSocketAddress address, @Nullable String tlsName);
    }

    private record Settings(boolean tlsRequired, Map<SipUri, Plan> plans) {}

    private final Dns dns;
    private final Peers peers;
    private volatile Settings settings;

    public SipResolver(Dns dns, Peers peers, boolean tlsRequired) {
        this.dns = dns;
        this.peers = peers;
        this.settings = new Settings(tlsRequired, new ConcurrentHashMap<>());
    }

    /** Call it after the transports have reloaded: peers are made anew, with their new trust. */
    public void reload(boolean tlsRequired) {
        settings = new Settings(tlsRequired, new ConcurrentHashMap<>());
    }

    @Override
    public @Nullable List<Peer> known(SipUri uri, boolean large) {
        Plan plan = settings.plans().get(uri);
        if (plan == null) {
            List<InetAddress> fixed = dns.known(uri.target());
            if (!fixed.isEmpty()) {
                return remember(uri, null, List.of(SipServer.bare(fixed))).pick(large);
            }
        } else if (plan.name == null) {
            return plan.pick(large);
        }
        Dns.Name name = plan == null || plan.name == null ? nameOf(uri) : plan.name;
        List<SipServer> servers = dns.sipServers().get(name);
        if (servers == null) return null;
        return (plan != null && plan.servers == servers ? plan : remember(uri, name, servers)).pick(large);
    }

    @Override
    public CompletableFuture<List<Peer>> resolve(SipUri uri, boolean large) {
        List<Peer> known = known(uri, large);
        if (known != null) return CompletableFuture.completedFuture(known);
        Dns.Name name = nameOf(uri);
        return dns.sipServers()
                .fetch(name)
                .thenApply(servers -> remember(uri, name, servers).pick(large))
                .exceptionally(bug -> List.of());
    }

    private static Dns.Name nameOf(SipUri uri) {
        return new Dns.Name(uri.target(), uri.port() != 0);
    }

    private Plan remember(SipUri uri, Dns.@Nullable Name name, List<SipServer> servers) {
        Settings now = settings;
        Plan plan = new Plan(uri, name, servers, now.tlsRequired());
        if (now.plans().size() >= MAX_URIS) now.plans().clear();
        now.plans().put(uri, plan);
        return plan;
    }

    /** The lists for one URI and one DNS answer, each made when it is first picked. */
    private final class Plan {
        /** Null if the addresses are fixed. */
        final Dns.@Nullable Name name;

        final List<SipServer> servers;
        private final SipUri uri;
        private final boolean tlsRequired;
        private final int orders;
        private final AtomicReferenceArray<List<Peer>> lists;
        private final Map<SipServer, List<Peer>> made = new ConcurrentHashMap<>();

        Plan(SipUri uri, Dns.@Nullable Name name, List<SipServer> servers, boolean tlsRequired) {
            this.uri = uri;
            this.name = name;
            this.servers = servers;
            this.tlsRequired = tlsRequired;
            long ranks = servers.stream()
                    .map(server -> server.transport() + "/" + server.priority())
                    .distinct()
                    .count();
            this.orders = ranks < servers.size() ? ORDERS : 1;
            this.lists = new AtomicReferenceArray<>(2 * orders);
        }

        List<Peer> pick(boolean large) {
            int order = orders == 1 ? 0 : ThreadLocalRandom.current().nextInt(orders);
            int slot = large ? orders + order : order;
            List<Peer> list = lists.get(slot);
            if (list == null) {
                list = make(large, (order + 0.5) / orders);
                lists.set(slot, list);
            }
            return list;
        }

        private List<Peer> make(boolean large, double draw) {
            List<Peer> list = new ArrayList<>();
            TransportRules rules =
                    new TransportRules(uri, servers, server -> !peersOf(server).isEmpty());
            for (List<SipServer> step : rules.steps(large, tlsRequired)) {
                SrvOrder.of(step, draw).stream()
                        .flatMap(server -> peersOf(server).stream())
                        .distinct()
                        .limit(MAX_PEERS)
                        .forEach(list::add);
            }
            return List.copyOf(list);
        }

        private List<Peer> peersOf(SipServer server) {
            Transport transport = Objects.requireNonNull(server.transport());
            // RFC 5922 §4: the certificate names the URI's domain, not the host that an unsigned SRV record gave.
            String tlsName = transport == Transport.TLS ? uri.host() : null;
            return made.computeIfAbsent(
                    server,
                    key -> server.addresses().stream()
                            .map(address -> peers.at(transport, new InetSocketAddress(address, server.port()), tlsName))
                            .filter(Objects::nonNull)
                            .limit(MAX_PEERS)
                            .toList());
        }
    }
}
