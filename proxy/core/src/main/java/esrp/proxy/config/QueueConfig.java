package esrp.proxy.config;

import esrp.codec.sip.SipUri;

/** One entry of a PSAP's {@code queues}. */
public record QueueConfig(
        @Key(doc = "Where its calls are sent.") SipUri uri,

        @Key(doc = "The most calls that it takes at once; 0 is no limit.", or = "0")
        int capacity,

        @Key(doc = "Its share of the tier's calls.", or = "1", min = 1)
        int weight,

        @Key(doc = "A higher tier is used only when the lower ones have no room.", or = "1", min = 1)
        int tier,

        @Key(doc = "Whether to subscribe to its QueueState, ElementState and ServiceState.", or = "false", i3 = "true")
        boolean subscribe) {}
