package esrp.proxy.config;

import esrp.proxy.config.Key.Form;
import java.net.InetSocketAddress;
import java.util.List;

/** The {@code dns} section. */
public record DnsConfig(
        @Key(doc = "DNS servers. Without any, the system's are used.", form = Form.DNS_SERVER)
        List<InetSocketAddress> servers) {}
