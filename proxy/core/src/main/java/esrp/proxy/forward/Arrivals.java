package esrp.proxy.forward;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import esrp.proxy.call.Outcome;
import esrp.proxy.wire.Peer;

/** Where an initial INVITE or MESSAGE becomes a call. One lane's, for one configuration. */
public final class Arrivals {
    private final Steps steps;
    private final HeaderValues values = new HeaderValues();
    private final Address address = new Address();

    public Arrivals(Steps steps) {
        this.steps = steps;
    }

    /** Borrows the request, and routes it. */
    public void route(long key, SipMessage request, Peer source, long arrival) {
        route(key, request, source, arrival, false);
    }

    /** The same. A lane that is overloaded is {@code inHaste}, and sends no message that it can do without. */
    public void route(long key, SipMessage request, Peer source, long arrival, boolean inHaste) {
        Call call = callOf(request, source);
        new Journey(steps, call, steps.transactions().accept(key, request, source), arrival).start(inHaste);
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
