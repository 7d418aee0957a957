package esrp.proxy.forward;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.lost.mapping.MappingSource;
import esrp.proxy.call.Call;
import esrp.proxy.call.Outcome;
import esrp.proxy.call.Problem;
import esrp.proxy.call.Rule;
import esrp.proxy.classify.Verdict;
import esrp.proxy.dialog.Origin;
import esrp.proxy.locate.Addition;
import esrp.proxy.locate.Attachments;
import esrp.proxy.locate.Locator;
import esrp.proxy.select.Policy;
import esrp.proxy.transaction.ServerTransaction;
import esrp.proxy.wire.Wait;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes one call through classify, locate, policy and map, and names recipients for its {@link Delivery}. */
final class Journey implements Locator.Done, Policy.Routing {
    private static final Logger LOG = LoggerFactory.getLogger(Journey.class);

    final Steps steps;
    final Call call;
    final ServerTransaction server;
    final long arrival;

    Verdict verdict = Verdict.BY_LOCATION;

    @Nullable
    Addition added;

    /** Null for a MESSAGE, which starts no dialog. */
    @Nullable
    Origin origin;

    /** After an exception, the call is forwarded with only the edits that SIP requires. */
    boolean plain;

    private final Delivery delivery = new Delivery(this);
    private Policy.@Nullable Rules rules;
    private boolean mappedUriOffered;
    private boolean remembered;

    Journey(Steps steps, Call call, ServerTransaction server, long arrival) {
        this.steps = steps;
        this.call = call;
        this.server = server;
        this.arrival = arrival;
    }

    void start(boolean inHaste) {
        server.onCancel(delivery);
        try {
            sayTrying(inHaste);
            classify(server.request());
        } catch (RuntimeException e) {
            recover(e);
        }
    }

    /** In haste, the PSAP's own response mostly serves instead. RFC 7339 §5.11 needs the 100 for its feedback. */
    private void sayTrying(boolean inHaste) {
        if (inHaste && server.request().via().parameter("oc") == null) {
            server.tryingUnlessAnswered();
        } else if (call.method() == Method.INVITE) {
            server.respond(100, "Trying");
        }
    }

    private void classify(SipMessage request) {
        verdict = steps.classifier().classify(call, request);
        steps.marker().read(call, request);
        Attachments attached = steps.attachments().read(call, request);
        steps.reports().started(call, request);
        if (verdict instanceof Verdict.Rejected rejected) {
            delivery.refuse(Outcome.REJECTED, rejected.status(), rejected.reason());
            return;
        } else if (steps.writer().hasNoHopsLeft(request)) {
            delivery.refuse(Outcome.FAILED, 483, "Too Many Hops");
            return;
        }
        if (call.method() == Method.INVITE) {
            origin = steps.openings().originOf(call, server, attached.body());
        }
        if (verdict instanceof Verdict.Direct direct) {
            mappedUriOffered = true;
            delivery.goDirectly(direct);
        } else {
            remembered = steps.classifier().rememberCaller(call, request, server.path());
            steps.locator().locate(call, attached, arrival, this);
        }
    }

    @Override
    public void onLocated(@Nullable Addition addition) {
        added = addition;
        try {
            steps.reports().meters().located(call);
            if (origin != null && (remembered || addition != null && addition.published())) {
                origin.whenOver(aftermath());
            }
            rules = steps.policy().rulesFor(call);
            delivery.start();
        } catch (RuntimeException e) {
            recover(e);
        }
    }

    /** Starts the 30 minutes for which a call's link works and its caller can be called back. It holds no call. */
    Runnable aftermath() {
        Steps parts = steps;
        long serial = call.serial();
        boolean canBeCalledBack = remembered;
        String link = added != null && added.published() ? added.url() : null;
        return () -> {
            if (canBeCalledBack) {
                parts.directory().callers().callEnded(serial, parts.timers().now());
            }
            if (link != null && parts.links() != null) {
                parts.links().release(link);
            }
        };
    }

    boolean hasMoreRecipients() {
        return rules != null || !mappedUriOffered;
    }

    /** Ends, now or later, in {@link Delivery#offer} or a refusal. */
    void nameNextRecipient() {
        if (rules != null) {
            rules.next(this);
        } else {
            noRuleLeft();
        }
    }

    @Override
    public void noRuleLeft() {
        rules = null;
        mappedUriOffered = true;
        if (mapAtOnce()) {
            delivery.offer(call.mappedUri(), null);
        } else {
            mapSlowly(call.service(), uri -> delivery.offer(uri, null));
        }
    }

    /** Maps the call's own service if that takes no waiting, and says whether it is mapped. */
    private boolean mapAtOnce() {
        if (call.mappedNanos() >= 0 && call.mappedService().equals(call.service())) {
            return true;
        } else if (verdict instanceof Verdict.Named named) {
            call.mapped(call.service(), null, named.psap(), elapsed());
            return true;
        }
        SipUri cached = steps.mappings().fresh(call, call.service());
        if (cached != null) {
            noteMapping(
                    call.service(), MappingSource.CACHE, cached, steps.timers().now());
        }
        return cached != null;
    }

    @Override
    public void map(String service, Consumer<@Nullable SipUri> then) {
        if (service.equalsIgnoreCase(call.service()) && mapAtOnce()) {
            then.accept(call.mappedUri());
        } else {
            mapSlowly(service.toLowerCase(Locale.ROOT), then);
        }
    }

    private void mapSlowly(String service, Consumer<@Nullable SipUri> then) {
        long started = steps.timers().now();
        steps.mappings()
                .map(
                        call,
                        service,
                        result -> resume(() -> {
                            SipUri uri = result.mapping() == null
                                    ? null
                                    : result.mapping().uri();
                            if (result.problem() != null) {
                                call.note(Problem.MAPPING_FAILED, result.problem());
                            }
                            noteMapping(service, result.source(), uri, started);
                            then.accept(uri);
                        }));
    }

    private void noteMapping(String service, MappingSource source, @Nullable SipUri uri, long started) {
        call.mapped(service, source, uri, elapsed());
        steps.reports().meters().mapped(source, steps.timers().now() - started);
    }

    @Override
    public <T> void await(CompletableFuture<T> answer, Consumer<@Nullable T> then) {
        long deadline = arrival + steps.config().location().timeout().toNanos();
        Wait.until(deadline, answer, steps.lane(), value -> resume(() -> then.accept(value)));
    }

    private void resume(Runnable step) {
        try {
            if (!delivery.isClosed() && !plain) {
                step.run();
            }
        } catch (RuntimeException e) {
            recover(e);
        }
    }

    /** A bug in any step costs the call its best route, and never the call. */
    @Override
    public void recover(RuntimeException bug) {
        LOG.error("Routing call {} failed; it goes to the default route", call.id(), bug);
        if (delivery.isClosed()) {
            return;
        }
        call.note(Problem.INTERNAL_ERROR, bug.getClass().getName());
        rules = null;
        mappedUriOffered = true;
        if (plain) {
            delivery.refuse(Outcome.FAILED, 500, "Server Internal Error");
            return;
        }
        plain = true;
        if (steps.writer().hasNoHopsLeft(request())) {
            delivery.refuse(Outcome.FAILED, 483, "Too Many Hops");
            return;
        }
        if (origin == null && call.method() == Method.INVITE) {
            origin = steps.openings().originOf(call, server, null);
        }
        delivery.goToDefaultRoute();
    }

    @Override
    public void routeTo(SipUri recipient, Rule rule) {
        call.ruled(rule);
        delivery.offer(recipient, rule);
    }

    @Override
    public void refuse(Rule rule) {
        if (delivery.isRinging()) {
            rules = null;
            mappedUriOffered = true;
            delivery.offer(null, null);
        } else {
            call.ruled(rule);
            delivery.refuse(Outcome.REFUSED, 600, "Busy Everywhere");
        }
    }

    @Override
    public Call call() {
        return call;
    }

    @Override
    public SipMessage request() {
        return server.request();
    }

    @Override
    public @Nullable SipUri incomingQueue() {
        return steps.classifier().incomingQueue(server.request(), call.source());
    }

    /** The time since the call arrived, by a fresh reading of the clock. */
    long elapsed() {
        return steps.timers().tick() - arrival;
    }
}
