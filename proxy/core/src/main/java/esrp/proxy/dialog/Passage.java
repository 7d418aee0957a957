package esrp.proxy.dialog;

import esrp.codec.sip.SipUri;
import esrp.proxy.wire.Network;
import org.jspecify.annotations.Nullable;

/**
 * A signed in-dialog request, and where it may go.
 *
 * @param dialog null if this node does not know it
 * @param sender null if the request did not come from where its supposed sender is, and so may change nothing
 * @param ownRoutes how many Route values are this proxy's
 * @param strict whether the last Route value is to become the Request-URI
 */
record Passage(
        @Nullable Dialog dialog,
        boolean fromCaller,
        @Nullable Party sender,
        Party receiver,
        int ownRoutes,
        boolean strict) {
    /** The URI to send to, or null to use the receiver's path. A caller that poses as the PSAP reaches only itself. */
    @Nullable
    SipUri nextHop(Network network) {
        return fromCaller || sender != null ? receiver.nextHop(network) : null;
    }
}
