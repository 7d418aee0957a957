package esrp.codec.sip;

import esrp.codec.text.Span;

/** The SIP methods. An extension method is {@link #OTHER}. */
public enum Method {
    INVITE,
    ACK,
    BYE,
    CANCEL,
    OPTIONS,
    UPDATE,
    INFO,
    PRACK,
    MESSAGE,
    SUBSCRIBE,
    NOTIFY,
    REFER,
    REGISTER,
    PUBLISH,
    OTHER;

    private static final Method[] ALL = values();

    static Method of(Span token) {
        for (Method method : ALL) {
            if (token.equalsIgnoreCase(method.name())) return method;
        }
        return OTHER;
    }
}
