package esrp.proxy.forward;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import esrp.proxy.call.Outcome;
import esrp.proxy.classify.Verdict;
import esrp.proxy.config.Config;
import esrp.proxy.locate.Attachments;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.ServerTransaction;
import esrp.proxy.wire.Peer;

/** Where an initial INVITE or MESSAGE becomes a call. One lane's, for one configuration. */
public final class Arrivals {
    private final Steps steps;
    private final CallSetup.Parts parts;
    private final HeaderValues values = new HeaderValues();
    private final Address address = new Address();

    public Arrivals(Steps steps) {
        this.steps = steps;
        Timers timers = steps.timers();
        Config config = steps.config();
        this.parts = new CallSetup.Parts(
                new Router.Parts(
                        steps.lane(),
                        steps.classifier(),
                        steps.attachments(),
                        steps.locator(),
                        steps.policy(),
                        steps.mappings(),
                        steps.directory().farm(),
                        steps.reports().meters(),
                        config.location().timeout().toNanos()),
                new Branch.Parts(steps.transactions(), steps.writer(), steps.openings(), steps.dialogs()),
                timers,
                steps.reports(),
                new Aftermath(steps.classifier(), steps.directory().callers(), steps.links(), timers),
                config.ringTimeout());
    }

    /** Borrows the request, and routes it. */
    public void route(long key, SipMessage request, Peer source, long arrival) {
        route(key, request, source, arrival, false);
    }

    /** The same. A lane that is overloaded is {@code inHaste}, and sends no message that it can do without. */
    public void route(long key, SipMessage request, Peer source, long arrival, boolean inHaste) {
        Call call = callOf(request, source);
        ServerTransaction server = steps.transactions().accept(key, request, source);
        CallSetup setup = new CallSetup(parts, call, server, arrival);
        server.onCancel(setup);
        try {
            sayTrying(server, inHaste);
            Verdict verdict = steps.classifier().classify(call, request);
            steps.marker().read(call, request);
            Attachments attached = steps.attachments().read(call, request);
            steps.reports().started(call, request);
            setup.route(verdict, attached);
        } catch (RuntimeException | Error bug) {
            setup.onBug(bug);
        }
    }

    /** In haste, the PSAP's own response mostly serves instead. RFC 7339 §5.11 needs the 100 for its feedback. */
    private static void sayTrying(ServerTransaction server, boolean inHaste) {
        if (inHaste && server.request().via().parameter("oc") == null) {
            server.tryingUnlessAnswered();
        } else if (server.request().method() == Method.INVITE) {
            server.respond(100, "Trying");
        }
    }

    /** Records a call that is turned away with no transaction, so that its caller can still be traced. */
    public void recordShed(SipMessage request, Peer source) {
        Call call = callOf(request, source);
        steps.classifier().classify(call, request);
        call.ended(Outcome.SHED, 503, 0);
        steps.reports().started(call, request);
        steps.reports().ended(call);
    }

    private Call callOf(SipMessage request, Peer source) {
        steps.reports().meters().arrived();
        return new Call(
                steps.config().name(),
                steps.lane().random().nextLong(),
                steps.timers().clock().epochMillis(),
                request.method(),
                Call.shorten(request.callId()),
                Call.shorten(callerOf(request)),
                source);
    }

    private Span callerOf(SipMessage request) {
        boolean asserted = values.wrap(request, Header.P_ASSERTED_IDENTITY).next();
        return asserted && !address.wrap(values.value()).uri().isEmpty()
                ? address.uri()
                : request.from().uri();
    }
}
