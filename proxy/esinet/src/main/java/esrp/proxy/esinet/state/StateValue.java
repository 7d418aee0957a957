package esrp.proxy.esinet.state;

import esrp.proxy.select.Queue;
import org.jspecify.annotations.Nullable;

/** A value from one of NENA's registries of states. */
public interface StateValue {

    /** The value as NENA spells it. */
    String token();

    /** What it means for a queue that reports it: open, full or out of service. */
    Queue.State effect();

    /** The value of this spelling in any letter case, or null. */
    static <V extends Enum<V> & StateValue> @Nullable V named(Class<V> registry, String token) {
        for (V value : registry.getEnumConstants()) {
            if (value.token().equalsIgnoreCase(token.strip())) return value;
        }
        return null;
    }
}
