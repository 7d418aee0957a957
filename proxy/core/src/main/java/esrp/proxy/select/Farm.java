package esrp.proxy.select;

import esrp.codec.sip.SipUri;
import esrp.proxy.config.Config;
import esrp.proxy.config.PsapConfig;
import esrp.proxy.config.QueueConfig;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every PSAP and queue, shared by all lanes. Look-ups take no lock; changes come from off the lanes. */
public final class Farm {
    /** Past this many queues that only the ECRF names, idle ones are forgotten. */
    static final int MAX_UNLISTED = 10_000;

    private record Table(Map<String, Psap> byIdentity, Map<String, Queue> queues, List<Psap> psaps, Psap fallback) {}

    private final Map<SipUri, Psap> unlisted = new ConcurrentHashMap<>();
    private final Map<SipUri, List<QueueConfig>> joined = new LinkedHashMap<>();
    private final Conversations conversations = new Conversations();
    private final QueueMeters meters;
    private Config config;
    private volatile Table table;

    public Farm(Config config, MeterRegistry registry) {
        this.config = config;
        this.table = build(Map.of());
        this.meters = new QueueMeters(registry, unlisted);
        meters.show(table.queues.values());
    }

    /** Takes a new configuration. A queue that stays keeps its calls and its state. */
    public synchronized void configure(Config next) {
        config = next;
        Table before = table;
        table = build(before.queues);
        before.queues.forEach((identity, queue) -> {
            if (!table.queues.containsKey(identity)) {
                retire(queue);
            }
        });
        meters.show(table.queues.values());
    }

    // Its calls go on, and must still be counted if a mapping names it or it comes back.
    private void retire(Queue queue) {
        queue.unlist();
        if (unlisted.size() < MAX_UNLISTED) {
            unlisted.put(queue.uri(), Psap.of(queue));
        }
    }

    /** Sets the queues that have joined a PSAP at run time, beside its configured ones. */
    public synchronized void setJoined(SipUri psap, List<QueueConfig> queues) {
        joined.keySet().removeIf(uri -> uri.identity().equals(psap.identity()));
        if (!queues.isEmpty()) {
            joined.put(psap, List.copyOf(queues));
        }
        configure(config);
    }

    private Table build(Map<String, Queue> before) {
        Map<String, Queue> queues = new LinkedHashMap<>();
        Function<QueueConfig, Psap.Member> member = entry -> new Psap.Member(
                queues.computeIfAbsent(entry.uri().identity(), identity -> carriedOver(entry, before.get(identity))),
                entry.tier(),
                entry.weight());
        Map<String, Psap> byIdentity = new LinkedHashMap<>();
        for (PsapConfig psap : config.psaps()) {
            byIdentity.put(
                    psap.uri().identity(),
                    new Psap(psap.uri(), psap.queues().stream().map(member).toList()));
        }
        joined.forEach((uri, entries) -> byIdentity.merge(
                uri.identity(), new Psap(uri, entries.stream().map(member).toList()), Psap::with));
        List<Psap> psaps = List.copyOf(byIdentity.values());
        Psap fallback = byIdentity.computeIfAbsent(
                config.defaultRoute().identity(),
                identity -> Psap.of(member.apply(new QueueConfig(config.defaultRoute(), 0, 1, 1, false))
                        .queue()));
        queues.forEach((identity, queue) -> byIdentity.putIfAbsent(identity, Psap.of(queue)));
        return new Table(byIdentity, queues, psaps, fallback);
    }

    private Queue carriedOver(QueueConfig entry, @Nullable Queue listed) {
        Psap wasUnlisted = unlisted.remove(entry.uri());
        Queue queue = listed != null ? listed : wasUnlisted != null ? wasUnlisted.first() : new Queue(entry.uri());
        queue.configure(entry.uri(), entry.capacity());
        return queue;
    }

    /** The queues that a URI stands for: those of the entry that it matches, else itself, without a limit. */
    public Psap psap(SipUri uri) {
        Psap known = table.byIdentity.get(uri.identity());
        if (known == null && (known = unlisted.get(uri)) != null) {
            known.first().want();
        }
        return known != null ? known : addUnlisted(uri);
    }

    private Psap addUnlisted(SipUri uri) {
        if (unlisted.size() >= MAX_UNLISTED) {
            unlisted.values().removeIf(psap -> psap.first().ownCalls() == 0);
        }
        Psap made = Psap.of(new Queue(uri));
        return unlisted.size() < MAX_UNLISTED ? unlisted.computeIfAbsent(uri, key -> made) : made;
    }

    public Psap defaultRoute() {
        return table.fallback;
    }

    /** Whether the URI names a configured PSAP, a queue of one, or the default route. */
    public boolean lists(SipUri uri) {
        return table.byIdentity.containsKey(uri.identity());
    }

    /** The configured or joined queue of this URI, or null. */
    public @Nullable Queue listedQueue(SipUri uri) {
        return table.queues.get(uri.identity());
    }

    /** The queue of this URI, listed or not. */
    public Queue queue(SipUri uri) {
        Queue listed = listedQueue(uri);
        if (listed != null) {
            return listed;
        }
        Psap known = unlisted.get(uri);
        return (known != null ? known : addUnlisted(uri)).first();
    }

    /** The queue with this {@link Queue#id()}, or null. */
    public @Nullable Queue queue(int id) {
        return Stream.concat(queues().stream(), unlistedQueues())
                .filter(queue -> queue.id() == id)
                .findFirst()
                .orElse(null);
    }

    /** A queue for one call to one target, which nobody counts or probes. */
    public static Queue direct(SipUri target) {
        return new Queue(target);
    }

    /** The configured and joined PSAPs. */
    public List<Psap> psaps() {
        return table.psaps;
    }

    /** The configured and joined queues, and the default route. */
    public Collection<Queue> queues() {
        return Collections.unmodifiableCollection(table.queues.values());
    }

    /** The queues that a mapping or a rule has named, and the configuration does not. */
    public Stream<Queue> unlistedQueues() {
        return unlisted.values().stream().map(Psap::first);
    }

    public Conversations conversations() {
        return conversations;
    }
}
