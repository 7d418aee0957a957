package esrp.proxy.esinet.state.downstream;

import esrp.proxy.wire.Peer;
import org.jspecify.annotations.Nullable;

/** Who hears what one subscription brings. */
interface Audience {

    /** Reads a NOTIFY's body, and gives what is to be done if the NOTIFY counts; or null if the body is malformed. */
    @Nullable
    Runnable read(byte[] body, Peer source);

    /** The subscription has ended, and what it said no longer holds. */
    default void forget() {}
}
