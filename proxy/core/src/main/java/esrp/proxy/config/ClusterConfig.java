package esrp.proxy.config;

import org.jspecify.annotations.Nullable;

/** The {@code cluster} section. */
public record ClusterConfig(
        @Key(doc = "The redis://, rediss:// or redis-sentinel:// URL of Redis or Valkey.") @Nullable
        String redis,

        @Key(doc = "This node's name, different on each. Without it, one is made.") @Nullable
        String node) {}
