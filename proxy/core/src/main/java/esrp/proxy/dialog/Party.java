package esrp.proxy.dialog;

import esrp.codec.sip.SipUri;
import esrp.codec.sip.UriView;
import esrp.codec.text.Span;
import esrp.proxy.transaction.Responses;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import org.jspecify.annotations.Nullable;

/** One end of a dialog, and the only places to which the other end's requests may go. */
final class Party {
    private static final int MAX_URI_LENGTH = 512;

    /** The path that the INVITE came from or went to: the signed address. */
    final Peer flow;

    private final int listeningPort;
    private final boolean behindNat;
    private final boolean ownsConnection;
    private boolean routed;

    /** The next hop that the party gave, if that is not the flow. */
    private @Nullable SipUri given;

    Party(Peer flow, int listeningPort, boolean behindNat, boolean ownsConnection) {
        this.flow = flow;
        this.listeningPort = listeningPort;
        this.behindNat = behindNat;
        this.ownsConnection = ownsConnection;
    }

    /** A party that is known only by its signed address. */
    static Party at(Peer flow) {
        return new Party(flow, flow.port(), false, false);
    }

    /** Takes the nearest Record-Route on this party's side, after which its Contact no longer matters. */
    void routeThrough(UriView proxy, Span text) {
        giveNextHop(proxy, text);
        routed = true;
    }

    void giveNextHop(UriView uri, Span text) {
        if (!routed && uri.isSip()) {
            given = isFlow(uri) || text.length() > MAX_URI_LENGTH ? null : SipUri.parse(text);
        }
    }

    /** About the heap that the next hop takes: a URI keeps its text up to four times. */
    int nextHopBytes() {
        return given == null ? 0 : 256 + 4 * given.toString().length();
    }

    /** Its requests go to the signed address from now on. */
    void forgetNextHop() {
        given = null;
    }

    private boolean isFlow(UriView uri) {
        int port = uri.port() != 0 ? uri.port() : flow.transport().defaultPort();
        if (port != flow.port() || !flow.hasHost(uri.host())) {
            return false;
        }
        Span transport = uri.parameter("transport");
        return transport == null || transport.equalsIgnoreCase(flow.transport().token());
    }

    /** The URI to send to, or null to use the {@link #path}. */
    @Nullable
    SipUri nextHop(Network network) {
        return behindNat || ownsConnection && network.isConnected(flow) ? null : given;
    }

    Peer path(Network network) {
        return network.isConnected(flow) || listeningPort == flow.port()
                ? flow
                : Responses.atPort(flow, listeningPort, network);
    }

    /** Whether a request that claims to be this party's came from where the party is. */
    boolean sent(Peer source) {
        return source.isTrusted()
                || source.hasHostOf(flow)
                || given != null && given.host().equals(source.host());
    }
}
