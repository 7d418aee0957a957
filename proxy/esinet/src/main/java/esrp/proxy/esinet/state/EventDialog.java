package esrp.proxy.esinet.state;

import static java.util.Objects.requireNonNullElse;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.Span;
import esrp.proxy.agent.OwnRequest;
import esrp.proxy.transaction.ServerTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** This proxy's end of a subscription's dialog (RFC 3261 §12). It is made from the peer's SUBSCRIBE or first NOTIFY. */
public final class EventDialog {

    /** RFC 6665 §4.1.2.2 and §4.2.2, and 403, which a proxy that has forgotten the dialog may give. */
    private static final Set<Integer> FATAL =
            Set.of(403, 404, 405, 410, 416, 480, 481, 482, 483, 484, 485, 489, 501, 604);

    private final String callId;
    private final String local;
    private final String remote;
    private final String remoteTag;
    private final List<String> routeLines = new ArrayList<>();
    private @Nullable SipUri firstRoute;
    private SipUri target;
    private long localSequence;
    private long remoteSequence;

    /**
     * @param local this end's whole From value, with its tag
     * @param target where requests go until the peer gives a Contact
     */
    public EventDialog(SipMessage request, String local, long localSequence, SipUri target) {
        this.callId = request.callId().toString();
        this.local = local;
        this.remote = request.value(Header.FROM, new Span()).toString();
        this.remoteTag = request.from().tag().toString();
        this.localSequence = localSequence;
        this.remoteSequence = request.cseq();
        this.target = requireNonNullElse(contactOf(request), target);
        // §12.1.1: the end that received the request keeps its Record-Route values in order.
        for (HeaderValues routes = new HeaderValues().wrap(request, Header.RECORD_ROUTE); routes.next(); ) {
            if (routeLines.isEmpty()) {
                firstRoute = SipUri.parse(new Address().wrap(routes.value()).uri());
            }
            routeLines.add("Route: " + routes.value());
        }
    }

    /** Whether this status, for a refresh or a NOTIFY, ends the subscription. */
    public static boolean isEndedBy(int status) {
        return FATAL.contains(status);
    }

    public static @Nullable SipUri contactOf(SipMessage message) {
        HeaderValues contacts = new HeaderValues().wrap(message, Header.CONTACT);
        return contacts.next()
                ? SipUri.parse(new Address().wrap(contacts.value()).uri())
                : null;
    }

    /** Starts a 200 that makes or keeps a dialog. */
    public static SipWriter startAcceptance(ServerTransaction transaction) {
        return transaction
                .start(200, "OK")
                .copy(transaction.request(), Header.RECORD_ROUTE)
                .header("Contact", '<' + transaction.source().local().uri() + '>');
    }

    public boolean isWithSenderOf(SipMessage request) {
        return request.from().tag().contentEquals(remoteTag);
    }

    /** §12.2.2: a request that is not in order gets 500. */
    public boolean isInOrder(SipMessage request) {
        return request.cseq() > remoteSequence;
    }

    /** Takes the sequence number and Contact of a request that has been accepted. */
    public void accept(SipMessage request) {
        remoteSequence = request.cseq();
        retarget(request);
    }

    public void retarget(SipMessage message) {
        target = requireNonNullElse(contactOf(message), target);
    }

    public SipUri nextHop() {
        return firstRoute != null ? firstRoute : target;
    }

    public OwnRequest request(Method method, List<String> headers, OwnRequest.@Nullable Content content) {
        List<String> lines =
                Stream.concat(routeLines.stream(), headers.stream()).toList();
        return new OwnRequest(method, target.toString(), local, remote, callId, ++localSequence, lines, content);
    }
}
