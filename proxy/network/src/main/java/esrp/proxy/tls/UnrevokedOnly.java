package esrp.proxy.tls;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** Believes what the authorities believe, but for a chain with a revoked certificate. */
final class UnrevokedOnly extends X509ExtendedTrustManager {

    private final X509ExtendedTrustManager authorities;
    private final Revocations revocations;

    UnrevokedOnly(X509ExtendedTrustManager authorities, Revocations revocations) {
        this.authorities = authorities;
        this.revocations = revocations;
    }

    private X509Certificate[] unrevoked(X509Certificate[] chain) throws CertificateException {
        for (X509Certificate link : chain) {
            if (revocations.isRevoked(link)) {
                throw new CertificateException("certificate "
                        + link.getSerialNumber().toString(16) + " or its authority is revoked by tls.crl");
            }
        }
        return chain;
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authorities.checkClientTrusted(unrevoked(chain), authType);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        authorities.checkClientTrusted(unrevoked(chain), authType, socket);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        authorities.checkClientTrusted(unrevoked(chain), authType, engine);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authorities.checkServerTrusted(unrevoked(chain), authType);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        authorities.checkServerTrusted(unrevoked(chain), authType, socket);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        authorities.checkServerTrusted(unrevoked(chain), authType, engine);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return authorities.getAcceptedIssuers();
    }
}
