package esrp.proxy.config;

/** The {@code provider} section: the fields of RFC 7852 §4.1. */
public record ProviderConfig(
        @Key(doc = "The operator's name.", or = "<name>") String name,

        @Key(doc = "The operator's identifier.", or = "<name>")
        String id,

        @Key(doc = "Who issued that identifier: NENA, EENA or domain.", or = "domain")
        String idSeries,

        @Key(doc = "The kind of provider, from RFC 7852's registry.", or = "Emergency Service Provider")
        String type,

        @Key(doc = "A URI at which a PSAP reaches the operator at any hour.", or = "sip:operator@<name>")
        String contact,

        @Key(doc = "The language spoken at that contact.", or = "en")
        String language) {}
