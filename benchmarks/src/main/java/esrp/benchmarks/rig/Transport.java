package esrp.benchmarks.rig;

import java.util.Locale;

/** What carries SIP, on both sides of the proxy. */
public enum Transport {
    UDP,
    TCP,
    TLS;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
