package esrp.proxy.call;

import esrp.codec.sip.SipUri;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A diversion that acted on a call.
 *
 * @param from the PSAP or queue that was diverted; null if the call was picked by its place or its number
 * @param reason the operator's words, which may be empty
 */
public record Diverted(String id, By by, @Nullable SipUri from, List<SipUri> to, String reason) {
    /** What picked the call. */
    public enum By {
        FROM,
        AREA,
        CALLER,
        REPEAT_CALLER
    }
}
