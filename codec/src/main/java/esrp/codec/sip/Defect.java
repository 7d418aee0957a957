package esrp.codec.sip;

/** Why a message cannot be processed, and the response that says so. */
public enum Defect {
    NOT_SIP(400, "Bad Start Line"),
    VERSION(505, "Version Not Supported"),
    TOO_LARGE(513, "Message Too Large"),
    CONTENT_LENGTH(400, "Bad Content-Length"),
    MISSING_HEADER(400, "Missing From, To, Call-ID or CSeq"),
    REPEATED_HEADER(400, "Conflicting From, To, Call-ID or CSeq"),
    CSEQ(400, "Bad CSeq"),
    VIA(400, "Bad Via"),
    REQUEST_URI(400, "Bad Request-URI");

    private final int status;
    private final String reason;

    Defect(int status, String reason) {
        this.status = status;
        this.reason = reason;
    }

    public int status() {
        return status;
    }

    public String reason() {
        return reason;
    }
}
