package esrp.proxy.server;

import esrp.lost.http.AllowList;
import esrp.lost.mapping.LocalBoundaries;
import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigException;
import esrp.proxy.esinet.logging.EventLog;
import esrp.proxy.esinet.policy.PolicyFiles;
import esrp.proxy.tls.TlsContexts;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/**
 * A configuration with the files that it names, read and found good. All that can refuse a configuration happens here,
 * before anything is changed and without the network, so {@code check}, start-up and a reload always agree.
 */
public record Inputs(
        Config config, TlsContexts tls, LocalBoundaries boundaries, AllowList allow, PolicyFiles policies) {
    /** @throws ConfigException naming the key and the file */
    public static Inputs read(Config config) {
        read("logging", () -> EventLog.signer(config.logging()));
        Path areas = config.lost().boundaries();
        return new Inputs(
                config,
                read("tls", () -> TlsContexts.load(config.tls())),
                read("lost.boundaries", () -> areas == null ? LocalBoundaries.NONE : LocalBoundaries.load(areas)),
                read("location.allow", () -> AllowList.of(config.location().allow())),
                read("policy.trust", () -> PolicyFiles.read(config.policy(), Instant.now())));
    }

    /** For {@code check} and a reload. Start-up leaves a bad policy out instead, or one that expired would stop all calls. */
    public Inputs requireEveryPolicy() {
        if (!policies.refusals().isEmpty()) throw new ConfigException(policies.refusals());
        return this;
    }

    /** What is wrong in the files, and does not keep them from being used. */
    public List<String> warnings() {
        return Stream.concat(
                        boundaries.warnings().stream().map(warning -> "lost.boundaries: " + warning),
                        policies.warnings().stream())
                .toList();
    }

    private static <T> T read(String key, Callable<T> reader) {
        try {
            return reader.call();
        } catch (Exception e) {
            throw new ConfigException(key + ": " + e.getMessage());
        }
    }
}
