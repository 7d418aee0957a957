package esrp.proxy.core;

import esrp.lost.held.Locations;
import esrp.lost.http.AllowList;
import esrp.lost.mapping.Mapper;
import esrp.proxy.config.Config;
import esrp.proxy.locate.Links;
import esrp.proxy.locate.RoutingNumbers;
import esrp.proxy.select.Policy;
import esrp.proxy.wire.Listener;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a reload can change. A lane takes it whole, between two inputs.
 *
 * @param allowed where location references may lead
 * @param links null if there is no data service
 * @param listeners one for each address at which the proxy can be reached
 */
public record Setup(
        Config config,
        Mapper mapper,
        Locations locations,
        AllowList allowed,
        @Nullable Links links,
        Policy policy,
        List<Listener> listeners,
        RoutingNumbers numbers) {

    public Setup(
            Config config,
            Mapper mapper,
            Locations locations,
            AllowList allowed,
            @Nullable Links links,
            Policy policy,
            List<Listener> listeners) {
        this(config, mapper, locations, allowed, links, policy, listeners, RoutingNumbers.NONE);
    }
}
