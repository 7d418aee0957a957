package esrp.proxy.admin;

import esrp.lost.mapping.LostClient;
import esrp.proxy.config.Config;
import esrp.proxy.config.Reload;
import esrp.proxy.core.Node;
import esrp.proxy.esinet.state.upstream.OwnState;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.function.Supplier;

/**
 * The parts of a running proxy that an operator sees and changes.
 *
 * @param config gives the configuration in force
 * @param reload reads the configuration again, and may wait for the disk
 */
public record Managed(
        Supplier<Config> config,
        Node node,
        ClosedQueues closedQueues,
        LostClient mappings,
        OwnState ownState,
        Supplier<Reload> reload,
        MeterRegistry registry) {}
