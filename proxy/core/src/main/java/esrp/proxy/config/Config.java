package esrp.proxy.config;

import esrp.codec.sip.SipUri;
import esrp.lost.http.AddressRange;
import esrp.proxy.config.Key.Form;
import esrp.proxy.wire.Transport;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The whole configuration. {@link ConfigFile} makes one. */
public record Config(
        // First, since the defaults of the keys below depend on it.
        @Key(doc = "With i3, the defaults are what NENA i3 and its test laboratory ask.", or = "standard")
        Profile profile,

        @Key(doc = "This element's identity.", or = "esrp.localhost", form = Form.HOST, restart = true)
        String name,

        @Key(doc = "Where SIP is received.", or = "[udp://127.0.0.1:5060, tcp://127.0.0.1:5060]", restart = true)
        List<ListenAddress> listen,

        @Key(doc = "The public host, for Via and Record-Route.", form = Form.HOST, restart = true) @Nullable
        String advertise,

        @Key(doc = "Other hosts that mean this proxy in a Route.", form = Form.HOST)
        List<String> aliases,

        @Key(doc = "Where metrics, health, the API and the console are served.", or = "127.0.0.1:9090", restart = true)
        InetSocketAddress admin,

        @Key(doc = "The API's token. Without it, one is made in state-dir.", form = Form.SECRET, restart = true)
        @Nullable
        String adminToken,

        @Key(doc = "The URL at which PSAPs fetch what the proxy adds by reference.", restart = true) @Nullable
        URI dataService,

        @Key(doc = "Where the data service listens, if not at its URL's address.", restart = true) @Nullable
        InetSocketAddress dataServiceListen,

        @Key(doc = "The folder for what outlives a restart.", or = "state", restart = true)
        Path stateDir,

        @Key(
                doc = "Threads that route calls. The default is one for each core.",
                or = "<cores>",
                min = 1,
                max = 256,
                restart = true)
        int lanes,

        @Key(
                doc = "The secret that signs Record-Route. Without it, one is made in state-dir.",
                form = Form.SECRET,
                restart = true)
        @Nullable
        String signingKey,

        @Key(doc = "Where a call goes when nothing better is known.")
        SipUri defaultRoute,

        @Key(doc = "Trusted senders: addresses, CIDR ranges or TLS certificate names.", form = Form.HOST_OR_RANGE)
        List<String> trustedPeers,

        @Key(doc = "How long a queue rings before another with room is tried.", or = "20s", min = 1)
        Duration ringTimeout,

        @Key(doc = "How often an idle queue is sent OPTIONS.", or = "60s", min = 1)
        Duration probeInterval,

        @Key(doc = "How long SIGTERM waits for calls that are being set up.", or = "30s")
        Duration drainTimeout,

        @Key(
                doc = "The numbers that reach each service URN.",
                or = "{'urn:service:sos': ['911', '112']}",
                form = Form.DIAL_STRING)
        Map<String, List<String>> dialStrings,

        @Key(doc = "What happens to a call that is not recognised as an emergency call.", or = "route")
        OtherCalls otherCalls,

        @Key(doc = "With strict, a caller's Privacy header can withhold P-Asserted-Identity.", or = "trusted")
        Privacy privacy,

        @Key(doc = "Certificates, for SIP and HTTPS.") TlsConfig tls,
        @Key(doc = "Name look-ups.", restart = true) DnsConfig dns,
        @Key(doc = "From a location to a PSAP.") LostConfig lost,
        @Key(doc = "Finding where the caller is.") LocationConfig location,
        @Key(doc = "RFC 7852 data that comes with a call.") AdditionalDataConfig additionalData,
        @Key(doc = "The proxy's own ProviderInfo block.") ProviderConfig provider,

        @Key(doc = "PSAPs that have several queues, or a limit.")
        List<PsapConfig> psaps,

        @Key(doc = "Routing by rule, as NENA i3 defines it.")
        PolicyConfig policy,

        @Key(doc = "NENA i3 DequeueRegistration, by which a PSAP joins a queue.", restart = true)
        DequeueConfig dequeue,

        @Key(doc = "NENA i3 log events.", restart = true) LoggingConfig logging,
        @Key(doc = "One line of JSON for each call.") RecordsConfig records,

        @Key(doc = "Bounds on tables and input.", restart = true)
        LimitsConfig limits,

        @Key(doc = "Running several nodes as one system.", restart = true)
        ClusterConfig cluster,

        @Key(doc = "Whether the admin address speaks TLS, with tls.certificate.", or = "false", restart = true)
        boolean adminTls,

        @Key(doc = "People who may use the API and the console.")
        List<UserConfig> adminUsers,

        @Key(doc = "Screening a number that calls again and again.")
        RepeatCallersConfig repeatCallers,

        @Key(
                doc = "With replace, a trusted peer's Route that names no configured PSAP or queue is dropped.",
                or = "follow",
                i3 = "replace")
        Routes routes,

        @Key(doc = "The queue for each administrative number or SIP URI.")
        Map<String, SipUri> administrativeNumbers,

        @Key(doc = "Proxies that send calls here, whose abandoned calls are subscribed to and passed on.")
        List<SipUri> upstream,

        @Key(doc = "NENA i3 discrepancy reports.", restart = true)
        DiscrepanciesConfig discrepancies,

        @Key(doc = "The SIP, HELD and LoST messages of each call.")
        TracesConfig traces,

        @Key(doc = "A HEP 3 collector, such as Homer, that is sent each traced SIP message.") @Nullable
        HepCollector hep) {

    /** With every other key at its default. */
    public Config(
            String name,
            List<ListenAddress> listen,
            @Nullable String advertise,
            List<String> aliases,
            InetSocketAddress admin,
            @Nullable String adminToken,
            @Nullable URI dataService,
            @Nullable InetSocketAddress dataServiceListen,
            Path stateDir,
            int lanes,
            @Nullable String signingKey,
            SipUri defaultRoute,
            List<String> trustedPeers,
            Duration ringTimeout,
            Duration probeInterval,
            Duration drainTimeout,
            Map<String, List<String>> dialStrings,
            OtherCalls otherCalls,
            Privacy privacy,
            TlsConfig tls,
            DnsConfig dns,
            LostConfig lost,
            LocationConfig location,
            AdditionalDataConfig additionalData,
            ProviderConfig provider,
            List<PsapConfig> psaps,
            PolicyConfig policy,
            DequeueConfig dequeue,
            LoggingConfig logging,
            RecordsConfig records,
            LimitsConfig limits,
            ClusterConfig cluster) {
        this(
                Profile.STANDARD,
                name,
                listen,
                advertise,
                aliases,
                admin,
                adminToken,
                dataService,
                dataServiceListen,
                stateDir,
                lanes,
                signingKey,
                defaultRoute,
                trustedPeers,
                ringTimeout,
                probeInterval,
                drainTimeout,
                dialStrings,
                otherCalls,
                privacy,
                tls,
                dns,
                lost,
                location,
                additionalData,
                provider,
                psaps,
                policy,
                dequeue,
                logging,
                records,
                limits,
                cluster,
                false,
                List.of(),
                ConfigBinder.defaults(RepeatCallersConfig.class),
                Routes.FOLLOW,
                Map.of(),
                List.of(),
                DiscrepanciesConfig.OFF,
                ConfigBinder.defaults(TracesConfig.class),
                null);
    }

    /** A set of defaults. */
    public enum Profile {
        STANDARD,
        I3
    }

    /** What happens to a trusted peer's Route that names nothing known. */
    public enum Routes {
        FOLLOW,
        REPLACE
    }

    /** What happens to an INVITE or MESSAGE that is not recognised as an emergency call. */
    public enum OtherCalls {
        ROUTE,
        REJECT
    }

    /** Whether the PSAP is inside the proxy's trust domain (RFC 3325). */
    public enum Privacy {
        TRUSTED,
        STRICT
    }

    /** SIP is sent by TLS only from a TLS listener, which its Via and Record-Route name. */
    boolean listensOnTls() {
        return listen.stream().anyMatch(listener -> listener.transport() == Transport.TLS);
    }

    /** The trusted peers that are addresses or ranges. */
    public List<AddressRange> trustedAddresses() {
        return trustedPeers.stream()
                .filter(Addresses::isRange)
                .map(Addresses::range)
                .toList();
    }

    /** The trusted peers that are certificate names, in lower case. */
    public List<String> trustedNames() {
        return trustedPeers.stream().filter(peer -> !Addresses.isRange(peer)).toList();
    }

    /** Where the data service binds: data-service-listen, else its URL's address, else every address. */
    public @Nullable InetSocketAddress dataServiceAddress() {
        if (dataService == null) return null;
        if (dataServiceListen != null) return dataServiceListen;
        int usualPort = dataService.getScheme().equals("https") ? 443 : 80;
        int port = dataService.getPort() < 0 ? usualPort : dataService.getPort();
        return new InetSocketAddress(Addresses.literal(dataService.getHost()), port);
    }
}
