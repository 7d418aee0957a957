package esrp.proxy.conformance;

import esrp.proxy.tls.Authority;
import esrp.proxy.wire.Transport;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A record-routing Kamailio on loopback that uses no DNS and demands certificates.
 *
 * @param port for UDP and TCP
 */
record Kamailio(Neighbours.Program program, int port, int tlsPort) {
    private static final String SCRIPT = """
            #!KAMAILIO
            debug=0
            log_stderror=yes
            children=1
            tcp_children=1
            auto_aliases=no
            dns=no
            rev_dns=no
            use_dns_cache=no
            enable_tls=yes
            listen=udp:127.0.0.1:%1$d
            listen=tcp:127.0.0.1:%1$d
            listen=tls:127.0.0.1:%2$d
            loadmodule "tls.so"
            loadmodule "tm.so"
            loadmodule "sl.so"
            loadmodule "rr.so"
            loadmodule "pv.so"
            loadmodule "xlog.so"
            loadmodule "textops.so"
            loadmodule "siputils.so"
            modparam("tls", "tls_method", "TLSv1.2+")
            modparam("tls", "certificate", "%3$s")
            modparam("tls", "private_key", "%4$s")
            modparam("tls", "ca_list", "%5$s")
            modparam("tls", "verify_certificate", 1)
            modparam("tls", "require_certificate", 1)

            request_route {
                xlog("L_ALERT", "got $rm over $pr\\n");
                if (is_method("OPTIONS")) {
                    sl_send_reply("200", "OK");
                } else if (is_method("CANCEL")) {
                    t_relay();
                } else if (has_totag()) {
                    if (loose_route() || t_check_trans()) t_relay();
                } else {
                    remove_hf("Route");
                    record_route();
                    %6$s
                    t_relay();
                }
            }
            """;

    /** {@code routing} is script that sets the next hop of an initial request. */
    static Kamailio start(Neighbours around, Authority.Issued own, String routing) throws IOException {
        int port = Neighbours.freePort();
        int tlsPort = Neighbours.freePort();
        Path script = around.file(
                "kamailio.cfg", SCRIPT.formatted(port, tlsPort, own.certificate(), own.key(), own.trust(), routing));
        return new Kamailio(
                around.run("kamailio", "-DD", "-E", "-m", 64, "-f", script, "-Y", script.getParent()), port, tlsPort);
    }

    String uri(Transport transport) {
        return "sip:sos@127.0.0.1:" + (transport == Transport.TLS ? tlsPort : port) + ";transport=" + transport.token();
    }
}
