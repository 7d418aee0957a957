package esrp.proxy.config;

import esrp.proxy.config.Key.Form;

/** The {@code limits} section. */
public record LimitsConfig(
        @Key(doc = "Calls in progress.", or = "200000", min = 1)
        int calls,

        @Key(doc = "Open transactions.", or = "200000", min = 1)
        int transactions,

        @Key(doc = "TCP and TLS connections.", or = "20000", min = 1)
        int connections,

        @Key(doc = "Connections from one address.", or = "2000", min = 1)
        int connectionsPerSource,

        @Key(doc = "A SIP message on TCP or TLS.", or = "256KB", min = 1024, max = 16 << 20, form = Form.SIZE)
        int messageSize) {}
