package esrp.proxy.dialog;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.UriView;
import esrp.codec.text.Span;
import esrp.proxy.classify.OwnNames;
import esrp.proxy.wire.Peer;
import org.jspecify.annotations.Nullable;

/** Finds this proxy's values at the top of an in-dialog request's route set. One lane's. */
final class OwnRoute {
    /** Route and Record-Route values that are searched for a signature. */
    static final int MAX_VALUES = 32;

    private final RouteSigner signer;
    private final OwnNames own;
    private final HeaderValues values = new HeaderValues();
    private final Address address = new Address();
    private final UriView uri = new UriView();
    private final Span token = new Span();
    private final Span next = new Span();
    private int ownValues;
    private boolean strict;

    OwnRoute(RouteSigner signer, OwnNames own) {
        this.signer = signer;
        this.own = own;
    }

    /** The first token on the route, not yet checked; or null. */
    @Nullable
    Span read(SipMessage request, Peer source) {
        token.clear();
        next.wrap(request.requestUri());
        ownValues = 0;
        values.wrap(request, Header.ROUTE);
        while (ownValues < MAX_VALUES && values.next()) {
            Span route = address.wrap(values.value()).uri();
            if (!isOwn(route, source)) {
                next.wrap(route);
                break;
            }
            ownValues++;
        }
        // RFC 3261 §16.4: a strict router has put this proxy's value in the Request-URI, and the target last.
        Span inRequestUri = token.isEmpty() ? signer.tokenIn(request.requestUri()) : null;
        strict = inRequestUri != null;
        if (inRequestUri != null) {
            token.wrap(inRequestUri);
        }
        return token.isEmpty() ? null : token;
    }

    // RFC 5658's second value has the same token. The next ESRP in a chain has another.
    private boolean isOwn(Span route, Peer source) {
        Span found = signer.tokenIn(route);
        if (found == null) {
            return own.has(uri.wrap(route), source.local());
        } else if (token.isEmpty()) {
            token.wrap(found);
            return true;
        }
        return found.equalsIgnoreCase(token);
    }

    /** How many values are to be removed. */
    int ownValues() {
        return ownValues;
    }

    boolean cameFromStrictRouter() {
        return strict;
    }

    /** The port of the hop that the request names next, if that hop is at the peer's address; else 0. */
    int nextPortAt(Peer peer) {
        if (!uri.wrap(next).isSip() || !peer.hasHost(uri.host())) {
            return 0;
        }
        return uri.port() != 0 ? uri.port() : peer.transport().defaultPort();
    }
}
