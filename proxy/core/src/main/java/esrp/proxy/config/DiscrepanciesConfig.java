package esrp.proxy.config;

import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code discrepancies} section. */
public record DiscrepanciesConfig(
        @Key(doc = "The services, such as https://dr.example/DiscrepancyReports, that each get every report.")
        List<URI> services,

        @Key(doc = "Where reports and resolutions are taken. Without it, they are not.") @Nullable
        InetSocketAddress listen,

        @Key(doc = "Whether they are taken over TLS, with tls.certificate.", or = "false")
        boolean https,

        @Key(doc = "The URL at which others reach that service, if it is behind a balancer or NAT.") @Nullable
        URI url,

        @Key(doc = "The agency that reports and resolutions name.", or = "<name>")
        String agencyId,

        @Key(doc = "How long repeats of one problem are gathered into its report.", or = "1h", min = 1000)
        Duration gather) {

    /** Nothing is reported, and no report is taken. */
    public static final DiscrepanciesConfig OFF =
            new DiscrepanciesConfig(List.of(), null, false, null, "esrp.localhost", Duration.ofHours(1));
}
