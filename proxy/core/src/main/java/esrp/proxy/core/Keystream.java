package esrp.proxy.core;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.random.RandomGenerator;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Unpredictable numbers for one lane: AES in counter mode, which is far cheaper per call than {@link SecureRandom}. */
public final class Keystream implements RandomGenerator {
    private final byte[] zeros = new byte[1024];
    private final ByteBuffer block = ByteBuffer.allocate(zeros.length).position(zeros.length);
    private final Cipher cipher;

    public Keystream() {
        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        try {
            cipher = Cipher.getInstance("AES/CTR/NoPadding");
            cipher.init(
                    Cipher.ENCRYPT_MODE, new SecretKeySpec(secret, 0, 16, "AES"), new IvParameterSpec(secret, 16, 16));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has AES", e);
        }
    }

    @Override
    public long nextLong() {
        if (!block.hasRemaining()) {
            try {
                cipher.update(zeros, 0, zeros.length, block.clear().array());
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException("the block is as long as its input", e);
            }
        }
        return block.getLong();
    }
}
