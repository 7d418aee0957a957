package esrp.proxy.classify;

import esrp.codec.sip.SipUri;
import esrp.codec.sip.UriView;
import esrp.codec.sip.Via;
import esrp.codec.text.Span;
import esrp.proxy.config.Config;
import esrp.proxy.wire.Listener;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The hosts and ports that mean this proxy. */
public final class OwnNames {
    private final List<String> names = new ArrayList<>();
    private final List<String> aliases;
    private final List<Listener> listeners;

    /** {@code listeners} has one for each address at which the proxy can be reached. */
    public OwnNames(Config config, List<Listener> listeners) {
        this.aliases = config.aliases().stream().map(OwnNames::canonical).toList();
        this.listeners = List.copyOf(listeners);
        names.add(canonical(config.name()));
        if (config.advertise() != null) names.add(canonical(config.advertise()));
    }

    public boolean has(SipUri uri) {
        return has(canonical(uri.target()), uri.port());
    }

    /** Also counts the listener at which a request arrived. */
    public boolean has(UriView uri, Listener arrivedAt) {
        if (!uri.isSip()) return false;
        Span maddr = uri.parameter("maddr");
        String host = canonical((maddr != null ? maddr : uri.host()).toString());
        return isAt(host, uri.port(), arrivedAt) || has(host, uri.port());
    }

    /** Whether the Via is one that this proxy writes. */
    boolean wrote(Via via) {
        for (int i = 0; i < listeners.size(); i++) {
            Listener own = listeners.get(i);
            if (via.port() == own.port() && via.host().equalsIgnoreCase(own.host())) return true;
        }
        return false;
    }

    // An alias may be a load balancer's, at any port. Another port of this host is another program's.
    private boolean has(String host, int port) {
        boolean named = names.contains(host);
        for (int i = 0; i < listeners.size(); i++) {
            if (named && port == listeners.get(i).port() || isAt(host, port, listeners.get(i))) return true;
        }
        return named && port == 0 || aliases.contains(host);
    }

    private static boolean isAt(String host, int port, Listener listener) {
        return (port != 0 ? port : listener.transport().defaultPort()) == listener.port()
                && (host.equalsIgnoreCase(listener.host()) || host.equals(listener.address()));
    }

    /** One spelling for a host: lower case, no final dot, and an IPv6 address in its shortest form without brackets. */
    private static String canonical(String host) {
        InetAddress six = host.indexOf(':') < 0 ? null : NetUtil.createInetAddressFromIpAddressString(host);
        if (six != null) return NetUtil.toAddressString(six);
        return (host.endsWith(".") ? host.substring(0, host.length() - 1) : host).toLowerCase(Locale.ROOT);
    }
}
