package esrp.proxy.esinet.dequeue;

import static java.util.Objects.requireNonNull;

import esrp.codec.sip.SipUri;
import esrp.proxy.config.Config;
import esrp.proxy.config.PsapConfig;
import esrp.proxy.config.QueueConfig;
import esrp.proxy.select.Farm;
import esrp.proxy.state.StateDir;
import esrp.proxy.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The registrations in force, kept in step with the farm and the disk. Any thread but a lane may use it. */
final class Registrations {

    /** Past this many, a new registration is refused. */
    static final int MAX = 1_000;

    private final Map<String, Registration> byKey = new LinkedHashMap<>();
    private final Farm farm;
    private final RegistrationFile file;
    private final Clock clock;
    private Map<SipUri, List<QueueConfig>> joined = Map.of();
    private Map<String, SipUri> psaps = Map.of();
    private volatile int size;

    Registrations(Farm farm, StateDir state, Clock clock) {
        this.farm = farm;
        this.file = new RegistrationFile(state);
        this.clock = clock;
    }

    synchronized void restore(Config config) {
        file.read().forEach(saved -> byKey.put(saved.key(), saved));
        configure(config);
        publish();
    }

    /** Registrations for a PSAP that is no longer configured end. */
    synchronized void configure(Config config) {
        psaps = config.psaps().stream().map(PsapConfig::uri).collect(Collectors.toMap(SipUri::identity, uri -> uri));
        expire();
    }

    /** The configured PSAP that the URI names, or null. */
    synchronized @Nullable SipUri psap(SipUri uri) {
        return psaps.get(uri.identity());
    }

    int size() {
        return size;
    }

    /** Adds, renews or, if it has already expired, ends a registration. Returns false if there is no room. */
    synchronized boolean put(Registration registration) {
        if (isOver(registration)) {
            byKey.remove(registration.key());
        } else if (byKey.size() < MAX || byKey.containsKey(registration.key())) {
            byKey.put(registration.key(), registration);
        } else {
            return false;
        }
        publish();
        file.write(byKey.values());
        return true;
    }

    synchronized void expire() {
        if (!byKey.values().removeIf(this::isOver)) return;
        publish();
        file.write(byKey.values());
    }

    private boolean isOver(Registration registration) {
        return registration.expiresMillis() <= clock.epochMillis() || psap(registration.queue()) == null;
    }

    private void publish() {
        Map<SipUri, List<QueueConfig>> next = new LinkedHashMap<>();
        for (Registration registration : byKey.values()) {
            next.computeIfAbsent(requireNonNull(psap(registration.queue())), psap -> new ArrayList<>())
                    .add(registration.asQueue());
        }
        Set<String> kept = next.keySet().stream().map(SipUri::identity).collect(Collectors.toSet());
        joined.keySet().stream()
                .filter(psap -> !kept.contains(psap.identity()))
                .forEach(psap -> farm.setJoined(psap, List.of()));
        next.forEach((psap, queues) -> {
            if (!queues.equals(joined.get(psap))) farm.setJoined(psap, queues);
        });
        joined = next;
        size = byKey.size();
    }
}
