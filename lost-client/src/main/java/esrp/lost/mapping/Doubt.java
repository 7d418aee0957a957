package esrp.lost.mapping;

import esrp.codec.location.Location;
import esrp.codec.sip.SipUri;
import org.jspecify.annotations.Nullable;

/**
 * Why a boundary is not trusted: inside it, a server answered otherwise.
 *
 * @param instead the URI that the server gave there; null if it said that it had none
 * @param reaffirmed whether a server has offered the boundary again since
 * @param reported whether the operator has been told
 */
record Doubt(Location where, @Nullable SipUri instead, boolean reaffirmed, boolean reported) {}
