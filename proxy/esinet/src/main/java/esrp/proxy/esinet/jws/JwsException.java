package esrp.proxy.esinet.jws;

/** Why a signature, a key or a certificate was refused, in one line. */
public final class JwsException extends Exception {
    private static final long serialVersionUID = 1;

    JwsException(String reason) {
        super(reason);
    }
}
