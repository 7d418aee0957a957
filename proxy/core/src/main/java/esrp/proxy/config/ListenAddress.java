package esrp.proxy.config;

import esrp.proxy.wire.Transport;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.Locale;

/** One entry of {@code listen}, such as {@code udp://127.0.0.1:5060}. Port 0 takes any free port. */
public record ListenAddress(Transport transport, InetSocketAddress address) {
    @Override
    public String toString() {
        return transport.name().toLowerCase(Locale.ROOT) + "://" + NetUtil.toSocketAddressString(address);
    }
}
