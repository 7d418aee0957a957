package esrp.proxy.admin;

import esrp.proxy.http.Request;
import io.netty.util.NetUtil;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Leaves a log line for each change that an operator makes. */
final class Audit {
    private static final Logger LOG = LoggerFactory.getLogger(Admin.class);

    private Audit() {}

    static void log(Request request, String deed) {
        LOG.info(
                "An operator at {} {}", NetUtil.toAddressString(request.client().getAddress()), deed);
    }
}
