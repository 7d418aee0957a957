package esrp.proxy.esinet.jws;

import static esrp.proxy.json.SharedJson.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.tls.PemFile;
import esrp.proxy.tls.TlsException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import org.bouncycastle.math.ec.rfc8032.Ed448;

/** Signs with Ed448, and puts the certificate chain in {@code x5c}. Any thread may use it. */
public final class JwsSigner {
    private static final byte[] NO_CONTEXT = {};

    private final byte[] secret;
    private final byte[] publicKey = new byte[Ed448.PUBLIC_KEY_SIZE];
    private final String header;

    private JwsSigner(EdECPrivateKey key, List<X509Certificate> chain) throws CertificateException {
        ObjectNode parameters = JSON.createObjectNode().put("alg", Jws.EDDSA);
        ArrayNode x5c = parameters.putArray("x5c");
        for (X509Certificate certificate : chain) x5c.add(Base64.getEncoder().encodeToString(certificate.getEncoded()));
        this.secret = key.getBytes().orElseThrow();
        Ed448.generatePublicKey(secret, 0, publicKey, 0);
        this.header = Jws.encode(parameters.toString().getBytes(UTF_8));
    }

    /** Reads a PEM chain, the signer's certificate first, and its PKCS#8 key. */
    public static JwsSigner load(Path certificates, Path key) throws JwsException {
        List<X509Certificate> chain = Certificates.read(certificates);
        JwsSigner signer;
        try {
            PKCS8EncodedKeySpec encoded =
                    new PKCS8EncodedKeySpec(new PemFile(key).key().der());
            signer = new JwsSigner(
                    (EdECPrivateKey) KeyFactory.getInstance("Ed448").generatePrivate(encoded), chain);
        } catch (TlsException e) {
            throw new JwsException(String.valueOf(e.getMessage()));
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
        byte[] input = unsigned.signingInput();
        byte[] signature = new byte[Ed448.SIGNATURE_SIZE];
        // Bouncy Castle's Ed448 takes a fifteenth of the JDK's time. RFC 8037 §3.1 gives it an empty context.
        Ed448.sign(secret, 0, publicKey, 0, NO_CONTEXT, input, 0, input.length, signature, 0);
        return new Jws(header, unsigned.payload(), Jws.encode(signature));
    }
}
