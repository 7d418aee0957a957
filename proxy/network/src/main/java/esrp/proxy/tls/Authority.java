package esrp.proxy.tls;

import io.netty.handler.ssl.ClientAuth;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.concurrent.atomic.AtomicLong;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A throwaway certificate authority for the demo, benchmarks and tests. It writes PEM files into a folder. */
public final class Authority {
    private static final AtomicLong SERIAL = new AtomicLong();

    private final Path folder;
    private final X500Name name = new X500Name("CN=Throwaway authority " + SERIAL.incrementAndGet());
    private final KeyPair keys = keyPair("EC");
    private final Path trust;

    /** A certificate that serves both clients and servers, its PKCS#8 key, and its authority's certificate. */
    public record Issued(Path certificate, Path key, Path trust, Instant expiry) {
        public TlsContexts contexts(ClientAuth clientAuth) {
            try {
                return TlsContexts.load(certificate, key, trust, clientAuth);
            } catch (TlsException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    public Authority(Path folder) {
        this.folder = folder;
        try {
            Instant expiry = Instant.now().plus(Duration.ofDays(3650));
            trust = sign(builder(name, keys, expiry)
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(true)));
        } catch (IOException | OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The authority's own certificate. */
    public Path trust() {
        return trust;
    }

    /** An EC certificate, good for 90 days, for these host names and IP addresses. */
    public Issued issue(String... hosts) {
        return issue("EC", Duration.ofDays(90), hosts);
    }

    /** A negative {@code lifeLeft} makes a certificate that has run out. */
    public Issued issue(String algorithm, Duration lifeLeft, String... hosts) {
        KeyPair pair = keyPair(algorithm);
        Instant expiry = Instant.now().plus(lifeLeft).truncatedTo(ChronoUnit.SECONDS);
        GeneralNames names = new GeneralNames(
                Arrays.stream(hosts).map(Authority::alternativeName).toArray(GeneralName[]::new));
        try {
            Path certificate = sign(builder(new X500Name("CN=" + hosts[0]), pair, expiry)
                    .addExtension(Extension.subjectAlternativeName, false, names));
            return new Issued(
                    certificate, write("PRIVATE KEY", pair.getPrivate().getEncoded()), trust, expiry);
        } catch (IOException | OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** A revocation list of these certificates, due to be replaced in a day. */
    public Path revoke(Issued... revoked) {
        Instant now = Instant.now();
        X509v2CRLBuilder list =
                new X509v2CRLBuilder(name, Date.from(now)).setNextUpdate(Date.from(now.plus(Duration.ofDays(1))));
        try {
            for (Issued one : revoked) {
                BigInteger serial =
                        new PemFile(one.certificate()).certificates().get(0).getSerialNumber();
                list.addCRLEntry(serial, Date.from(now), CRLReason.keyCompromise);
            }
            return write("X509 CRL", list.build(signer()).getEncoded());
        } catch (IOException | OperatorCreationException | TlsException e) {
            throw new IllegalStateException(e);
        }
    }

    Path write(String label, byte[] der) throws IOException {
        String base64 = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return Files.writeString(
                Files.createTempFile(folder, "tls", ".pem"),
                "-----BEGIN " + label + "-----\n" + base64 + "\n-----END " + label + "-----\n");
    }

    private X509v3CertificateBuilder builder(X500Name subject, KeyPair pair, Instant expiry) {
        Date start = Date.from(Instant.now().minus(Duration.ofDays(365)));
        BigInteger serial = BigInteger.valueOf(SERIAL.incrementAndGet());
        return new JcaX509v3CertificateBuilder(name, serial, start, Date.from(expiry), subject, pair.getPublic());
    }

    private Path sign(X509v3CertificateBuilder certificate) throws IOException, OperatorCreationException {
        return write("CERTIFICATE", certificate.build(signer()).getEncoded());
    }

    private ContentSigner signer() throws OperatorCreationException {
        return new JcaContentSignerBuilder("SHA256withECDSA").build(keys.getPrivate());
    }

    private static GeneralName alternativeName(String host) {
        if (host.startsWith("sip:")) return new GeneralName(GeneralName.uniformResourceIdentifier, host);
        boolean address = NetUtil.createByteArrayFromIpAddressString(host) != null;
        return new GeneralName(address ? GeneralName.iPAddress : GeneralName.dNSName, host);
    }

    private static KeyPair keyPair(String algorithm) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
            if (algorithm.equals("EC")) generator.initialize(256);
            if (algorithm.equals("RSA")) generator.initialize(2048);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
