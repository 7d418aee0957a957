package esrp.proxy.tls;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/** Lets a SIP server prove its domain by a {@code sip:} URI in its certificate, as well as by name (RFC 5922 §7.1). */
final class SipIdentities extends X509ExtendedTrustManager {
    /** RFC 5280 §4.2.1.6: uniformResourceIdentifier. */
    private static final Integer URI_NAME = 6;

    private final X509ExtendedTrustManager authorities;

    SipIdentities(X509ExtendedTrustManager authorities) {
        this.authorities = authorities;
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        if (certifies(chain[0], "sip:" + engine.getPeerHost())) {
            // Without the engine, the JDK checks the chain and leaves the name alone.
            authorities.checkServerTrusted(chain, authType);
        } else {
            authorities.checkServerTrusted(chain, authType, engine);
        }
    }

    private static boolean certifies(X509Certificate certificate, String uri) throws CertificateException {
        Collection<List<?>> names = certificate.getSubjectAlternativeNames();
        return names != null
                && names.stream()
                        .anyMatch(name -> URI_NAME.equals(name.get(0))
                                && uri.equalsIgnoreCase(name.get(1).toString()));
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        authorities.checkServerTrusted(chain, authType, socket);
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authorities.checkServerTrusted(chain, authType);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
            throws CertificateException {
        authorities.checkClientTrusted(chain, authType, engine);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
            throws CertificateException {
        authorities.checkClientTrusted(chain, authType, socket);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        authorities.checkClientTrusted(chain, authType);
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return authorities.getAcceptedIssuers();
    }
}
