package esrp.proxy.dialog;

import static java.util.Objects.requireNonNull;

import esrp.codec.sip.SipUri;
import esrp.proxy.transaction.SipTimes;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Wait;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An in-dialog request that may pass, and the party that it is for.
 *
 * @param dialog null if this node does not know it
 * @param sender null if the request did not come from where its supposed sender is, and so may change nothing
 * @param ownRoutes how many Route values are this proxy's
 * @param fromStrictRouter whether the last Route value is to become the Request-URI
 * @param reroutes whether its Route needs more than the removal of this proxy's values
 */
record Passage(
        @Nullable Dialog dialog,
        boolean fromCaller,
        @Nullable Party sender,
        Party receiver,
        int ownRoutes,
        boolean fromStrictRouter,
        boolean reroutes) {

    /** The receiver's addresses in the order of trying, or null if DNS must be asked. */
    @Nullable
    List<Peer> knownAddresses(boolean large, LaneContext lane) {
        SipUri nextHop = nextHop(lane.network());
        List<Peer> resolved = nextHop == null ? List.of() : lane.resolver().known(nextHop, wantsTcp());
        return resolved == null ? null : receiver.addresses(resolved, large, lane.network());
    }

    /** Waits for DNS for as long as for a silent peer. Without its answer, the receiver's path is all there is. */
    void lookUpAddresses(boolean large, LaneContext lane, Consumer<List<Peer>> then) {
        Wait.until(
                lane.timers().now() + SipTimes.SILENCE,
                lane.resolver().resolve(requireNonNull(nextHop(lane.network())), wantsTcp()),
                lane,
                resolved -> then.accept(
                        receiver.addresses(resolved == null ? List.of() : resolved, large, lane.network())));
    }

    /** The URI to send to, or null for the receiver's path. A caller that poses as the PSAP reaches only itself. */
    @Nullable
    SipUri nextHop(Network network) {
        return sender == null ? null : receiver.nextHop(network);
    }

    private boolean wantsTcp() {
        return receiver.flow().transport().isStream();
    }
}
