package esrp.proxy.locate;

import esrp.codec.location.Location;
import org.jspecify.annotations.Nullable;

/** The places of routing numbers (ESRK, pANI). Any lane may call it, and it never waits. */
public interface RoutingNumbers {
    RoutingNumbers NONE = identity -> null;

    /** The place of the number in this SIP or tel URI, or null. */
    @Nullable
    Location find(String identity);
}
