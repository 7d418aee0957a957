package esrp.proxy.dialog;

import esrp.codec.mime.Body;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipWriter;
import esrp.codec.text.Span;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallEvent;
import esrp.proxy.classify.OwnNames;
import esrp.proxy.config.Config;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.Accounts;
import esrp.proxy.transaction.Responses;
import esrp.proxy.transaction.ServerTransaction;
import esrp.proxy.transaction.Transactions;
import esrp.proxy.wire.LaneContext;
import esrp.proxy.wire.Network;
import esrp.proxy.wire.Peer;
import java.util.List;

/** Checks and relays the requests within dialogs. One lane's, for one configuration. */
public final class InDialog {
    /** RFC 4028 §4. A caller's shorter interval would take its call off the books early. */
    private static final long MIN_SESSION = 90 * Timers.SECOND;

    /** The transactions that one party of a call may have at work. Each request has two. */
    private static final int MAX_SHARE = 32;

    /** The same when the table is small or half full. An ACK or a BYE may take this many more. */
    private static final int MIN_SHARE = 8;

    final Transactions transactions;
    final InDialogWriter writer;
    private final LaneContext lane;
    private final Dialogs dialogs;
    private final Books books;
    private final DialogGate gate;
    private final RequestEditor editor;
    private final SessionReader reader;
    private final UpdateLimit limit;
    private final Body body = new Body();
    private final int tableSize;

    public InDialog(
            Transactions transactions, Dialogs dialogs, Books books, RouteSigner signer, Config config, OwnNames own) {
        this.transactions = transactions;
        this.lane = transactions.lane();
        this.dialogs = dialogs;
        this.books = books;
        this.gate = new DialogGate(lane, dialogs, books.farm(), signer, own);
        this.editor = new RequestEditor(lane, config);
        this.writer = new InDialogWriter(editor);
        this.reader = new SessionReader(lane.seed());
        this.limit = new UpdateLimit(config.location(), books.meters(), reader);
        this.tableSize = config.limits().transactions() / config.lanes();
    }

    /** Whether a request is one within a dialog. */
    public boolean claims(SipMessage request, Peer source) {
        return request.method() == Method.ACK
                || !request.to().tag().isEmpty()
                || gate.isForUntaggedParty(request, source);
    }

    /** Borrows a request that it {@link #claims} and that is no retransmission. */
    public void onRequest(long transactionKey, SipMessage request, Peer source) {
        long key = dialogs.keyOf(request);
        Passage passage = gate.open(dialogs.find(key), request, source);
        if (passage == null || editor.hasNoHopsLeft(request)) {
            refuse(request, source, passage != null);
            return;
        }
        long party = Span.mix(request.callId().hash(lane.seed()), passage.fromCaller() ? 1 : 2);
        int account = request.method() == Method.BYE ? Accounts.ofHangUp(party) : Accounts.of(party);
        if (request.method() == Method.ACK) {
            note(passage, request, source, key);
            relayAck(passage, request, source, account);
        } else if (hasHadItsShare(account, request.method())) {
            // A 503 would tell a proxy in between to stop sending other calls too.
            books.meters().excess.increment();
            SipWriter refusal = transactions.responses().start(request, source, 500, "Too Many Requests In This Call");
            transactions.responses().send(refusal.header("Retry-After", "1"), request, source);
        } else {
            relay(passage, transactions.accept(transactionKey, request, source, account), key, account);
        }
    }

    private void refuse(SipMessage request, Peer source, boolean isGenuine) {
        if (request.method() == Method.ACK) {
            return;
        } else if (isGenuine) {
            transactions.responses().send(request, source, 483, "Too Many Hops");
        } else if (gate.isForLostDialog(request, source)) {
            transactions.responses().send(request, source, 481, "Call/Transaction Does Not Exist");
        } else {
            books.meters().unsigned.increment();
            transactions.responses().send(request, source, 403, "Forbidden");
        }
    }

    private boolean hasHadItsShare(int account, Method method) {
        int share = transactions.size() >= tableSize / 2
                ? MIN_SHARE
                : Math.max(MIN_SHARE, Math.min(MAX_SHARE, tableSize / 8));
        return transactions.accounts().transactions(account) >= (method == Method.BYE ? MAX_SHARE + MIN_SHARE : share);
    }

    private void relay(Passage passage, ServerTransaction server, long key, int account) {
        SipMessage request = server.request();
        Dialog dialog = passage.dialog();
        long wait = UpdateLimit.NO_UPDATE;
        if (refreshesTarget(request.method()) && dialog != null && isLimited(passage, dialog)) {
            wait = limit.admit(dialog, request, lane.timers().now());
        }
        if (refreshesTarget(request.method()) && isFromPhone(passage)) reportUpdate(request, wait <= 0);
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
        if (request.method() == Method.INVITE) server.respond(100, "Trying");
        note(passage, request, server.source(), key);
        new Relay(this, passage, server, account, wait == 0 ? lane.timers().now() : CallerUpdates.NEVER).start();
    }

    private void reportUpdate(SipMessage request, boolean passed) {
        CallEvent update = CallEvent.update(
                request, body.read(request), passed, lane.timers().clock().epochMillis());
        if (update != null) books.journal().happened(update);
    }

    private static boolean isLimited(Passage passage, Dialog dialog) {
        return passage.fromCaller() && (dialog.origin == null || !dialog.origin.isCallback);
    }

    private static boolean refreshesTarget(Method method) {
        return method == Method.INVITE || method == Method.UPDATE;
    }

    private void note(Passage passage, SipMessage request, Peer source, long key) {
        Dialog dialog = passage.dialog();
        if (request.method() == Method.REFER && gate.isSurelyPsaps(passage, request, source)) {
            dialogs.refer(dialog, reader.referTo(request));
        } else if (request.method() != Method.BYE) {
            if (dialog != null && passage.sender() != null) {
                learnFrom(passage.sender(), passage.fromCaller(), dialog, request, source);
            }
        } else if (dialog == null) {
            dialogs.endUnknown(key, Call.shorten(request.callId()), hangUpBy(passage));
        } else if (!posesAsPsap(passage, source)) {
            dialogs.end(dialog, hangUpBy(passage));
        }
    }

    private static CallEvent.Kind hangUpBy(Passage passage) {
        return isFromPhone(passage) ? CallEvent.Kind.CALLER_HUNG_UP : CallEvent.Kind.PSAP_HUNG_UP;
    }

    /** Whether a request is from the person in need. In a callback, it is the PSAP that called. */
    private static boolean isFromPhone(Passage passage) {
        Dialog dialog = passage.dialog();
        return passage.fromCaller() != (dialog != null && dialog.origin != null && dialog.origin.isCallback);
    }

    private void learnFrom(Party sender, boolean isCaller, Dialog dialog, SipMessage request, Peer source) {
        Method method = request.method();
        if (isCaller) {
            dialog.heardFromCaller = true;
            if (dialog.origin != null
                    && sender.hasMovedTo(source, refreshesTarget(method))
                    && reader.hasOneVia(request)) {
                reader.readPath(request, Responses.pathFor(request, source, lane.network()), sender);
                dialogs.followCaller(dialog);
            }
        }
        if (refreshesTarget(method)) {
            reader.readContact(request, sender);
            dialogs.weigh(dialog);
        } else if (isCaller && (method == Method.ACK || method == Method.PRACK)) {
            limit.noteSdp(dialog, request);
        }
    }

    /** Such a BYE reaches only the caller itself. The PSAP is still in the call, which must keep its place. */
    private static boolean posesAsPsap(Passage passage, Peer source) {
        return passage.sender() == null && source.hasHostOf(passage.receiver().flow());
    }

    /** Notes the final response to a relayed request. */
    void onFinal(Passage passage, SipMessage response) {
        Dialog dialog = passage.dialog();
        if (dialog == null || !dialogs.isLive(dialog)) return;
        dialog.heardFromCaller |= !passage.fromCaller();
        if (!refreshesTarget(response.method())) return;
        if (response.status() == 481) {
            dialogs.end(dialog, CallEvent.Kind.ENDED_ELSEWHERE);
        } else if (response.status() < 300) {
            reader.readContact(response, passage.receiver());
            dialogs.weigh(dialog);
            long session = reader.sessionNanos(response);
            if (!passage.fromCaller()) {
                limit.noteSdp(dialog, response);
                session = session == 0 ? 0 : Math.max(session, MIN_SESSION);
            }
            if (dialog.confirmed) dialogs.refresh(dialog, session);
        }
    }

    // RFC 3261 §13.2.2.4: the ACK of a 2xx has no transaction.
    private void relayAck(Passage passage, SipMessage ack, Peer source, int account) {
        Network network = lane.network();
        boolean large = InDialogWriter.isLarge(ack);
        if (!large && passage.nextHop(network) == null || hasHadItsShare(account, Method.BYE)) {
            Peer to = passage.receiver().path(network);
            network.send(writer.write(ack, passage, source, to, transactions.newBranch()), to, Network.NO_TICKET);
            return;
        }
        AckRelay relay = new AckRelay(this, passage, ack, source, account);
        List<Peer> known = passage.knownAddresses(large, lane);
        if (known != null) {
            relay.sendTo(known);
        } else {
            passage.lookUpAddresses(large, lane, relay::sendTo);
        }
    }
}
