package esrp.proxy.esinet.jws;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Signs with Ed448, and puts the certificate chain in {@code x5c}. Any thread may use it. */
public final class JwsSigner {
    private static final Pattern KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]+)-----END");

    private final PrivateKey key;
    private final String header;

    private JwsSigner(PrivateKey key, List<X509Certificate> chain) throws CertificateException {
        ObjectNode parameters = JsonNodeFactory.instance.objectNode().put("alg", Jws.EDDSA);
        ArrayNode x5c = parameters.putArray("x5c");
        for (X509Certificate certificate : chain) {
            x5c.add(Base64.getEncoder().encodeToString(certificate.getEncoded()));
        }
        this.key = key;
        this.header = Jws.encode(parameters.toString().getBytes(UTF_8));
    }

    /** Reads a PEM chain, the signer's certificate first, and its PKCS#8 key. */
    public static JwsSigner load(Path certificates, Path key) throws JwsException {
        List<X509Certificate> chain = Certificates.read(certificates);
        Matcher block = KEY.matcher(Certificates.text(key));
        if (!block.find()) throw new JwsException(key + " holds no PEM private key without a passphrase");
        JwsSigner signer;
        try {
            byte[] der = Base64.getMimeDecoder().decode(block.group(1));
            signer =
                    new JwsSigner(KeyFactory.getInstance("Ed448").generatePrivate(new PKCS8EncodedKeySpec(der)), chain);
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new JwsException(key + " is not an Ed448 key; make one with `openssl genpkey -algorithm ed448`");
        }
        if (!Certificates.verifies(chain.get(0), signer.sign(new byte[0]))) {
            throw new JwsException(key + " is not the key of the first certificate in " + certificates);
        }
        return signer;
    }

    public Jws sign(byte[] payload) {
        Jws unsigned = new Jws(header, Jws.encode(payload), "");
        try {
            Signature signature = Signature.getInstance("Ed448");
            signature.initSign(key);
            signature.update(unsigned.signingInput());
            return new Jws(header, unsigned.payload(), Jws.encode(signature.sign()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("a key that signed when it was loaded no longer does", e);
        }
    }
}
