package esrp.proxy.dialog;

import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.Span;
import esrp.proxy.classify.OwnNames;
import esrp.proxy.config.Config;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.ServerTransaction;
import esrp.proxy.transaction.SipTimes;
import esrp.proxy.transaction.Transactions;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Wait;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks and relays the requests within dialogs. One lane's, for one configuration. */
public final class InDialog {
    /** RFC 4028 §4. A caller's shorter interval would take its call off the books early. */
    private static final long MIN_SESSION = 90 * Timers.SECOND;

    final Transactions transactions;
    final InDialogWriter writer;

    private final LaneContext lane;
    private final Dialogs dialogs;
    private final Books books;
    private final RouteSigner signer;
    private final OwnRoute ownRoute;
    private final RequestEditor editor;
    private final SessionReader reader;
    private final UpdateLimit limit;

    public InDialog(
            Transactions transactions, Dialogs dialogs, Books books, RouteSigner signer, Config config, OwnNames own) {
        this.transactions = transactions;
        this.lane = transactions.lane();
        this.dialogs = dialogs;
        this.books = books;
        this.signer = signer;
        this.ownRoute = new OwnRoute(signer, own);
        this.editor = new RequestEditor(lane, config);
        this.writer = new InDialogWriter(editor);
        this.reader = new SessionReader(lane.seed());
        this.limit = new UpdateLimit(config.location(), books.meters(), reader);
    }

    /** Borrows a request that has a To tag and is no retransmission. */
    public void onRequest(long transactionKey, SipMessage request, Peer source) {
        long key = dialogs.keyOf(request);
        Passage passage = passageOf(dialogs.find(key), request, source);
        boolean isAck = request.method() == Method.ACK;
        if (passage == null || editor.hasNoHopsLeft(request)) {
            if (!isAck && passage == null) {
                books.meters().unsigned.increment();
                transactions.responses().send(request, source, 403, "Forbidden");
            } else if (!isAck) {
                transactions.responses().send(request, source, 483, "Too Many Hops");
            }
        } else if (isAck) {
            note(passage, request, source, key);
            relayAck(passage, request, source);
        } else {
            relay(passage, transactions.accept(transactionKey, request, source), key);
        }
    }

    private @Nullable Passage passageOf(@Nullable Dialog dialog, SipMessage request, Peer source) {
        Span token = ownRoute.read(request, source);
        if (token == null) {
            return null;
        }
        Origin origin = dialog == null ? null : dialog.origin;
        if (dialog != null && origin != null && dialog.psap != null) {
            boolean fromCaller = request.from().tag().hash(lane.seed()) == origin.callerTag;
            Span callerTag = fromCaller ? request.from().tag() : request.to().tag();
            boolean signed = RouteSigner.signatureIn(token) == dialog.signature
                    || signer.verifies(token, request.callId(), callerTag);
            return signed ? passage(dialog, fromCaller, origin.caller, dialog.psap, source) : null;
        }
        boolean fromCaller =
                signer.verifies(token, request.callId(), request.from().tag());
        RouteSigner.Signed signed = fromCaller
                        || signer.verifies(token, request.callId(), request.to().tag())
                ? signer.lastVerified(lane.network())
                : null;
        if (signed == null) {
            return null;
        }
        // The signed port of a connection is of no use once that has closed.
        int port = fromCaller ? 0 : ownRoute.nextPortAt(signed.caller());
        Party caller = port == 0 ? Party.at(signed.caller()) : new Party(signed.caller(), port, false, false);
        return passage(dialog, fromCaller, caller, Party.at(signed.psap()), source);
    }

    private Passage passage(@Nullable Dialog dialog, boolean fromCaller, Party caller, Party psap, Peer source) {
        Party sender = fromCaller ? caller : psap;
        return new Passage(
                dialog,
                fromCaller,
                fromCaller || sender.sent(source) ? sender : null,
                fromCaller ? psap : caller,
                ownRoute.ownValues(),
                ownRoute.cameFromStrictRouter());
    }

    private void relay(Passage passage, ServerTransaction server, long key) {
        SipMessage request = server.request();
        Dialog dialog = passage.dialog();
        long wait = UpdateLimit.NO_UPDATE;
        if (refreshesTarget(request.method()) && dialog != null && isLimited(passage, dialog)) {
            wait = limit.admit(dialog, request, lane.timers().now());
        }
        if (wait > 0) {
            SipWriter refusal = server.start(500, "Location Update Too Soon");
            server.send(
                    500,
                    refusal.text("Retry-After: ")
                            .number(wait)
                            .endLine()
                            .noBody()
                            .buffer());
            return;
        }
        if (request.method() == Method.INVITE) {
            server.respond(100, "Trying");
        }
        note(passage, request, server.source(), key);
        new Relay(this, passage, server, wait == 0 ? lane.timers().now() : Updates.NEVER).start();
    }

    private static boolean isLimited(Passage passage, Dialog dialog) {
        return passage.fromCaller() && (dialog.origin == null || dialog.origin.limitsUpdates);
    }

    private static boolean refreshesTarget(Method method) {
        return method == Method.INVITE || method == Method.UPDATE;
    }

    private void note(Passage passage, SipMessage request, Peer source, long key) {
        Dialog dialog = passage.dialog();
        Method method = request.method();
        if (dialog == null) {
            if (method == Method.BYE) {
                dialogs.endUnknown(key);
            }
        } else if (method == Method.BYE) {
            if (!posesAsPsap(passage, source)) {
                dialogs.end(dialog, DialogMeters.End.BYE);
            }
        } else if (passage.sender() != null && refreshesTarget(method)) {
            reader.readContact(request, passage.sender());
            dialogs.weigh(dialog);
        } else if (passage.fromCaller() && (method == Method.ACK || method == Method.PRACK)) {
            limit.noteSdp(dialog, request);
        } else if (method == Method.REFER && passage.sender() != null && isFromPsap(passage, dialog)) {
            dialogs.refer(dialog, reader.referTo(request));
        }
    }

    /** Such a BYE reaches only the caller itself. The PSAP is still in the call, which must keep its place. */
    private static boolean posesAsPsap(Passage passage, Peer source) {
        return passage.sender() == null && source.hasHostOf(passage.receiver().flow);
    }

    // In a callback, it is the PSAP that called.
    private static boolean isFromPsap(Passage passage, Dialog dialog) {
        return passage.fromCaller() != (dialog.origin == null || dialog.origin.limitsUpdates);
    }

    /** Notes the final response to a relayed request. */
    void onFinal(Passage passage, SipMessage response) {
        Dialog dialog = passage.dialog();
        if (dialog == null || !dialogs.isLive(dialog) || !refreshesTarget(response.method())) {
            return;
        }
        if (response.status() == 481) {
            dialogs.end(dialog, DialogMeters.End.ELSEWHERE);
        } else if (response.status() < 300) {
            reader.readContact(response, passage.receiver());
            dialogs.weigh(dialog);
            long session = reader.sessionNanos(response);
            if (!passage.fromCaller()) {
                limit.noteSdp(dialog, response);
                session = session == 0 ? 0 : Math.max(session, MIN_SESSION);
            }
            if (dialog.confirmed) {
                dialogs.refresh(dialog, session);
            }
        }
    }

    // RFC 3261 §13.2.2.4: the ACK of a 2xx has no transaction.
    private void relayAck(Passage passage, SipMessage ack, Peer source) {
        SipUri nextHop = passage.nextHop(lane.network());
        List<Peer> known = nextHop == null ? List.of() : lane.resolver().known(nextHop, false);
        if (known != null || nextHop == null) {
            sendAck(passage, ack, source, known);
            return;
        }
        byte[] copy = ByteBufUtil.getBytes(ack.buffer(), ack.start(), ack.length());
        Wait.until(
                lane.timers().now() + SipTimes.SILENCE,
                lane.resolver().resolve(nextHop, false),
                lane,
                peers -> sendAck(passage, new SipMessage().wrap(Unpooled.wrappedBuffer(copy)), source, peers));
    }

    private void sendAck(Passage passage, SipMessage ack, Peer source, @Nullable List<Peer> peers) {
        Network network = lane.network();
        Peer to = peers == null || peers.isEmpty()
                ? passage.receiver().path(network)
                : peers.stream()
                        .min(Comparator.comparing(network::hasFailedLately)
                                .thenComparing(peer -> !network.isConnected(peer)))
                        .orElseThrow();
        network.send(writer.write(ack, passage, source, to, transactions.newBranch()), to, Network.NO_TICKET);
    }
}
