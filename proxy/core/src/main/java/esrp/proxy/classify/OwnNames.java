package esrp.proxy.classify;

import esrp.codec.sip.SipUri;
import esrp.codec.sip.UriView;
import esrp.codec.sip.Via;
import esrp.codec.text.Span;
import esrp.proxy.config.Config;
import esrp.proxy.wire.Listener;
import java.util.ArrayList;
import java.util.List;

/** The hosts and ports that mean this proxy. */
public final class OwnNames {
    private final List<String> names = new ArrayList<>();
    private final List<String> aliases;
    private final List<Listener> listeners;

    /** {@code listeners} has one for each address at which the proxy can be reached. */
    public OwnNames(Config config, List<Listener> listeners) {
        this.aliases = config.aliases();
        this.listeners = List.copyOf(listeners);
        names.add(config.name());
        if (config.advertise() != null) {
            names.add(config.advertise());
        }
    }

    public boolean has(SipUri uri) {
        return has(new UriView().wrap(Span.of(uri.toString())));
    }

    /** Also counts the listener at which a request arrived. */
    public boolean has(UriView uri, Listener arrivedAt) {
        return uri.isSip() && isAt(uri, arrivedAt) || has(uri);
    }

    /** Whether the Via is one that this proxy writes. */
    boolean wrote(Via via) {
        for (int i = 0; i < listeners.size(); i++) {
            Listener own = listeners.get(i);
            if (via.port() == own.port() && via.host().equalsIgnoreCase(own.host())) {
                return true;
            }
        }
        return false;
    }

    // An alias may be a load balancer's, at any port. Another port of this host is another program's.
    private boolean has(UriView uri) {
        if (!uri.isSip()) {
            return false;
        }
        boolean named = names.stream().anyMatch(uri.host()::equalsIgnoreCase);
        return named && (uri.port() == 0 || listeners.stream().anyMatch(own -> own.port() == uri.port()))
                || aliases.stream().anyMatch(uri.host()::equalsIgnoreCase)
                || listeners.stream().anyMatch(own -> isAt(uri, own));
    }

    private static boolean isAt(UriView uri, Listener listener) {
        int port = uri.port() != 0 ? uri.port() : listener.transport().defaultPort();
        return port == listener.port() && uri.host().equalsIgnoreCase(listener.host());
    }
}
