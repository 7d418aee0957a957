package esrp.proxy.esinet.jws;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.Signature;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.concurrent.atomic.AtomicLong;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jspecify.annotations.Nullable;

/** An Ed448 certificate made at test time, with its chain and key in PEM files. Start with {@link #authority}. */
public final class TestSigners {
    private static final AtomicLong SERIAL = new AtomicLong();

    private final Path folder;
    private final X500Name name = new X500Name("CN=Test signer " + SERIAL.incrementAndGet());
    private final KeyPair keys;
    private final byte[] encoded;
    private final String chain;

    private TestSigners(Path folder, @Nullable TestSigners issuer, String curve, boolean authority, Duration lifeLeft) {
        this.folder = folder;
        try {
            keys = KeyPairGenerator.getInstance(curve).generateKeyPair();
            TestSigners by = issuer == null ? this : issuer;
            Instant now = Instant.now();
            encoded = new JcaX509v3CertificateBuilder(
                            by.name,
                            BigInteger.valueOf(SERIAL.incrementAndGet()),
                            Date.from(now.minus(Duration.ofDays(365))),
                            Date.from(now.plus(lifeLeft)),
                            name,
                            keys.getPublic())
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(authority))
                    .build(new JcaContentSignerBuilder("Ed448").build(by.keys.getPrivate()))
                    .getEncoded();
        } catch (GeneralSecurityException | IOException | OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
        chain = pem("CERTIFICATE", encoded) + (issuer == null ? "" : issuer.chain);
    }

    public static TestSigners authority(Path folder) {
        return new TestSigners(folder, null, "Ed448", true, Duration.ofDays(3650));
    }

    public TestSigners issue() {
        return issue("Ed448", false, Duration.ofDays(90));
    }

    TestSigners issue(String curve, boolean authority, Duration lifeLeft) {
        return new TestSigners(folder, this, curve, authority, lifeLeft);
    }

    /** This certificate alone, as a trust anchor. */
    public Path certificate() {
        return write(pem("CERTIFICATE", encoded));
    }

    /** This certificate and its issuers'. */
    public Path chain() {
        return write(chain);
    }

    public Path key() {
        return write(pem("PRIVATE KEY", keys.getPrivate().getEncoded()));
    }

    /** Signs with the chain in x5c. */
    public Jws sign(String payload) {
        try {
            return JwsSigner.load(chain(), key()).sign(payload.getBytes(UTF_8));
        } catch (JwsException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Signs with a header that names the certificate by URL and thumbprint. */
    public Jws signNaming(String url, String payload) throws GeneralSecurityException {
        String thumbprint = Jws.encode(MessageDigest.getInstance("SHA-256").digest(encoded));
        return signWithHeader(
                "{\"alg\":\"EdDSA\",\"x5u\":\"" + url + "\",\"x5t#S256\":\"" + thumbprint + "\"}", payload);
    }

    String x5c() {
        return "\"x5c\":[\"" + Base64.getEncoder().encodeToString(encoded) + "\"]";
    }

    Jws signWithHeader(String header, String payload) throws GeneralSecurityException {
        Jws unsigned = new Jws(Jws.encode(header.getBytes(UTF_8)), Jws.encode(payload.getBytes(UTF_8)), "");
        Signature signature = Signature.getInstance("EdDSA");
        signature.initSign(keys.getPrivate());
        signature.update((unsigned.header() + "." + unsigned.payload()).getBytes(UTF_8));
        return new Jws(unsigned.header(), unsigned.payload(), Jws.encode(signature.sign()));
    }

    private static String pem(String label, byte[] der) {
        return "-----BEGIN " + label + "-----\n" + Base64.getMimeEncoder().encodeToString(der) + "\n-----END " + label
                + "-----\n";
    }

    private Path write(String text) {
        try {
            return Files.writeString(Files.createTempFile(folder, "jws", ".pem"), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
