package esrp.proxy.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.jspecify.annotations.Nullable;

/** The proxy's two secrets. Each comes from configuration, or else is made on first start and kept as a line of text. */
public final class Secrets {
    private static final int RANDOM_BYTES = 32;

    private Secrets() {}

    /** The 32 bytes that sign Record-Route. A stored key's text, put in another node's configuration, gives the same. */
    public static byte[] signingKey(StateDir directory, @Nullable String configured) {
        String text = configured != null ? configured : directory.randomText("signing-key", RANDOM_BYTES);
        try {
            return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    public static String adminToken(StateDir directory, @Nullable String configured) {
        return configured != null ? configured : directory.randomText("admin-token", RANDOM_BYTES);
    }
}
