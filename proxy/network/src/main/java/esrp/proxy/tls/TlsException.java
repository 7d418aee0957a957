package esrp.proxy.tls;

import java.nio.file.Path;

/** A certificate, key or trust file cannot be used. The message is one line that names the file and the fault. */
public final class TlsException extends Exception {
    private static final long serialVersionUID = 1;

    TlsException(String message) {
        super(message);
    }

    TlsException(Path file, String fault) {
        super(file + ": " + fault);
    }
}
