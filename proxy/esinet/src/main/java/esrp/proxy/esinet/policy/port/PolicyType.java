package esrp.proxy.esinet.policy.port;

/** The three kinds of routing policy. */
public enum PolicyType {
    ORIGINATION("OriginationRoutePolicy"),
    NORMAL_NEXT_HOP("NormalNextHopRoutePolicy"),
    OTHER("OtherRoutePolicy");

    private final String token;

    PolicyType(String token) {
        this.token = token;
    }

    /** The name in NENA's registry. */
    public String token() {
        return token;
    }
}
