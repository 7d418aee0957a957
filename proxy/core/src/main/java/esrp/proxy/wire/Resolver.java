package esrp.proxy.wire;

import esrp.codec.sip.SipUri;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Turns a URI into the peers to try, in order (RFC 3263). An address appears once for each transport to fall back on.
 * {@code large} says that the request is over 1,300 bytes. Both methods may be called from any lane, and never wait.
 */
public interface Resolver {
    /** The answer if it is at hand, as it always is for an address literal; else null. A repeat makes no garbage. */
    @Nullable
    List<Peer> known(SipUri uri, boolean large);

    /** The answer, on any thread. It never fails: a name that cannot be resolved gives an empty list. */
    CompletableFuture<List<Peer>> resolve(SipUri uri, boolean large);
}
