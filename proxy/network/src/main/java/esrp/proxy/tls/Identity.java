package esrp.proxy.tls;

import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A private key with its certificate chain, the key's own certificate first. */
record Identity(PrivateKey key, List<X509Certificate> chain) {
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;
    private static final byte[] VERSION_0 = {0x02, 0x01, 0x00};

    /** The certificates may come in any order, because people join chain files both ways round. */
    static Identity load(Path certificateFile, Path keyFile) throws TlsException {
        List<X509Certificate> others = new PemFile(certificateFile).certificates();
        PemFile.Key encoded = new PemFile(keyFile).key();
        for (X509Certificate certificate : others) {
            try {
                PrivateKey key = decode(encoded, certificate.getPublicKey());
                if (arePair(key, certificate.getPublicKey())) return new Identity(key, chain(certificate, others));
            } catch (GeneralSecurityException notThisOne) {
                continue;
            }
        }
        throw new TlsException(keyFile, "is not the key of any certificate in " + certificateFile);
    }

    private static List<X509Certificate> chain(X509Certificate own, List<X509Certificate> all) {
        List<X509Certificate> chain = new ArrayList<>(List.of(own));
        for (int i = 0; i < chain.size(); i++) {
            var issuer = chain.get(i).getIssuerX500Principal();
            all.stream()
                    .filter(other -> other.getSubjectX500Principal().equals(issuer) && !chain.contains(other))
                    .findFirst()
                    .ifPresent(chain::add);
        }
        return chain;
    }

    private static PrivateKey decode(PemFile.Key key, PublicKey publicKey) throws GeneralSecurityException {
        // The JDK reads only PKCS#8 (RFC 5208 §5), which is the older forms behind the name of their algorithm.
        byte[] pkcs8 = key.pkcs8()
                ? key.der()
                : der(SEQUENCE, VERSION_0, algorithmIdentifier(publicKey), der(OCTET_STRING, key.der()));
        return KeyFactory.getInstance(publicKey.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
    }

    private static boolean arePair(PrivateKey key, PublicKey publicKey) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        signature.update(VERSION_0);
        byte[] signed = signature.sign();
        signature.initVerify(publicKey);
        signature.update(VERSION_0);
        return signature.verify(signed);
    }

    /** The first element of a SubjectPublicKeyInfo (RFC 5280 §4.1). */
    private static byte[] algorithmIdentifier(PublicKey key) {
        byte[] info = key.getEncoded();
        int start = 2 + (info[1] < 0 ? info[1] & 0x7f : 0);
        return Arrays.copyOfRange(info, start, start + 2 + (info[start + 1] & 0x7f));
    }

    private static byte[] der(int tag, byte[]... parts) {
        int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (length > 0xff) {
            out.write(0x82);
            out.write(length >> 8);
        } else if (length > 0x7f) {
            out.write(0x81);
        }
        out.write(length);
        for (byte[] part : parts) out.writeBytes(part);
        return out.toByteArray();
    }
}
