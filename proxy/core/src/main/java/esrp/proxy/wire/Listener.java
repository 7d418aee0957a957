package esrp.proxy.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import esrp.codec.sip.SipWriter;

/** This proxy's end of a path: the transport, host and port that its Via and Record-Route give. Make each once. */
public final class Listener {
    /** The {@link #id()} of a listener that the network would choose anyway. */
    public static final int USUAL = 0;

    private static final byte[] VIA_END = ";oc;oc-algo=\"loss\"\r\n".getBytes(US_ASCII);

    private final Transport transport;
    private final String host;
    private final int port;
    private final String address;
    private final int id;
    private final String uri;
    private final byte[] viaStart;
    private final byte[] recordRouteStart;
    private final byte[] secureRecordRouteStart;

    /** {@code host} is the advertised name or the address, without brackets and never a wildcard. */
    public Listener(Transport transport, String host, int port) {
        this(transport, host, port, host, USUAL);
    }

    /** {@code address} is the local address behind {@code host}. See {@link #id()}. */
    public Listener(Transport transport, String host, int port, String address, int id) {
        this.address = address;
        this.id = id;
        this.transport = transport;
        this.host = host;
        this.port = port;
        String hostPort = (host.indexOf(':') < 0 ? host : '[' + host + ']') + ':' + port;
        this.uri = "sip:" + hostPort + ";transport=" + transport.token();
        this.viaStart = ("Via: SIP/2.0/" + transport + ' ' + hostPort + ";branch=z9hG4bK").getBytes(US_ASCII);
        this.recordRouteStart = ("Record-Route: <" + uri + ";lr;esrp=").getBytes(US_ASCII);
        this.secureRecordRouteStart = ("Record-Route: <sips:" + hostPort + ";lr;esrp=").getBytes(US_ASCII);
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

    /** The local address, which differs from {@link #host()} when another is advertised. */
    public String address() {
        return address;
    }

    /** What {@link Network#listener} finds it by, after a restart too. */
    public int id() {
        return id;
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

    /** The same with a {@code sips:} URI. */
    public void startSecureRecordRoute(SipWriter out) {
        out.bytes(secureRecordRouteStart);
    }

    @Override
    public String toString() {
        return uri;
    }
}
