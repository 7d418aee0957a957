package esrp.proxy.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.sip.SipWriter;

/** This proxy's end of a path: the transport, host and port that its Via and Record-Route give. Make each once. */
public final class Listener {
    private static final byte[] VIA_END = ";oc;oc-algo=\"loss\"\r\n".getBytes(US_ASCII);

    private final Transport transport;
    private final String host;
    private final int port;
    private final String uri;
    private final byte[] viaStart;
    private final byte[] recordRouteStart;

    /** {@code host} is the advertised name or the address, without brackets and never a wildcard. */
    public Listener(Transport transport, String host, int port) {
        this.transport = transport;
        this.host = host;
        this.port = port;
        String hostPort = (host.indexOf(':') < 0 ? host : '[' + host + ']') + ':' + port;
        this.uri = "sip:" + hostPort + ";transport=" + transport.token();
        this.viaStart = ("Via: SIP/2.0/" + transport + ' ' + hostPort + ";branch=z9hG4bK").getBytes(US_ASCII);
        this.recordRouteStart = ("Record-Route: <" + uri + ";lr;esrp=").getBytes(US_ASCII);
    }

    public Transport transport() {
        return transport;
    }

    public String host() {
        return host;
    }

    public int port() {
        return port;
    }

    /** The URI at which others reach this listener. */
    public String uri() {
        return uri;
    }

    /** Writes a whole Via line, which offers overload control (RFC 7339 §5.1). */
    public void writeVia(SipWriter out, long branch) {
        out.bytes(viaStart).hex(branch, 16).bytes(VIA_END);
    }

    /** Writes a Record-Route line up to the value of its {@code esrp} parameter. */
    public void startRecordRoute(SipWriter out) {
        out.bytes(recordRouteStart);
    }

    @Override
    public String toString() {
        return uri;
    }
}
