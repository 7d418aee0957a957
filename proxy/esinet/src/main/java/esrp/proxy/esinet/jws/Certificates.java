package esrp.proxy.esinet.jws;

import esrp.proxy.tls.PemFile;
import esrp.proxy.tls.TlsException;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.EdECKey;
import java.util.List;

/** Reads X.509 certificates, and what a JWS needs to know of them. */
final class Certificates {
    private Certificates() {}

    static List<X509Certificate> read(Path file) throws JwsException {
        try {
            return new PemFile(file).certificates();
        } catch (TlsException e) {
            throw new JwsException(String.valueOf(e.getMessage()));
        }
    }

    /** At least one certificate, from PEM or DER. */
    static List<X509Certificate> parse(byte[] encoded, String what) throws JwsException {
        List<X509Certificate> found;
        try {
            found =
                    CertificateFactory.getInstance("X.509")
                            .generateCertificates(new ByteArrayInputStream(encoded))
                            .stream()
                            .map(X509Certificate.class::cast)
                            .toList();
        } catch (CertificateException e) {
            found = List.of();
        }
        if (found.isEmpty()) throw new JwsException(what + " holds no readable certificate");
        return found;
    }

    static byte[] sha256(X509Certificate certificate) throws GeneralSecurityException {
        return MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
    }

    static boolean hasEd448Key(X509Certificate certificate) {
        return certificate.getPublicKey() instanceof EdECKey key
                && key.getParams().getName().equals("Ed448");
    }

    static boolean verifies(X509Certificate signer, Jws jws) throws JwsException {
        try {
            Signature check = Signature.getInstance("Ed448");
            check.initVerify(signer.getPublicKey());
            check.update(jws.signingInput());
            return check.verify(Jws.decode(jws.signature(), "signature"));
        } catch (GeneralSecurityException malformedSignature) {
            return false;
        }
    }
}
