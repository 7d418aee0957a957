package esrp.proxy.simulator;

import esrp.proxy.story.Documents;
import esrp.proxy.story.Leg;
import esrp.proxy.story.Sip;
import esrp.proxy.wire.Transport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Places one call. Unless it is one that gives up early, it waits for as long as it takes. */
final class Caller extends UserAgent {
    static final String TAG = "caller";

    private static final Sip EMPTY = new Sip("X\r\n\r\n");
    private static final Sip VOICE = EMPTY.body("application/sdp", Documents.SDP);
    private static final List<String> BY_VALUE = IntStream.range(0, County.AREAS.size())
            .mapToObj(area -> tail(VOICE.at(County.latitude(area), 10.5)))
            .toList();
    private static final String UNLOCATED = tail(VOICE);
    private static final String DAMAGED = tail(VOICE.at(0, 0));

    /** The area of the location in its body, or -1. */
    final int area;

    final boolean isTest;

    private final Transport transport;
    private final Sip request;
    private final Map<String, Sip> acks = new HashMap<>(2);
    private boolean proceeding;
    private boolean givingUp;
    private boolean settled;
    private int sdpVersion;

    Caller(Run run, Station station, int number) {
        super(run, station);
        transport = station.acceptsTcp && dice.chance(0.5) ? Transport.TCP : Transport.UDP;
        area = dice.chance(0.8) ? dice.below(County.AREAS.size()) : -1;
        isTest = dice.chance(0.03);
        String method = dice.chance(0.05) ? "MESSAGE" : "INVITE";
        String uri = isTest ? "urn:service:test.sos" : dice.chance(0.05) ? "sip:911@caller.test" : "urn:service:sos";
        request = new Sip(
                method + " " + uri + " SIP/2.0\r\nVia: " + via(transport) + ";branch=z9hG4bKfirst\r\nMax-Forwards: 70"
                        + "\r\nFrom: <sip:+12025550100@caller.test>;tag=" + TAG + "\r\nTo: <" + uri
                        + ">\r\nCall-ID: call" + number
                        + "@caller.test\r\nCSeq: 1 " + method + "\r\nContact: <" + contact(transport) + ">\r\n"
                        + (area >= 0 ? BY_VALUE.get(area) : references() + (dice.chance(0.2) ? DAMAGED : UNLOCATED)));
    }

    private static String tail(Sip content) {
        return content.text().substring("X\r\n".length());
    }

    private String references() {
        return "Geolocation: <https://carrier.test/here>\r\n".repeat(dice.below(3));
    }

    void dial() {
        send(request, transport, this::onResponse);
        if (request.text().startsWith("INVITE") && dice.chance(0.08)) {
            run.time.after(dice.millis(1, (long) dice.oneOf(100, 3_000, 30_000)), this::giveUp);
        }
    }

    // RFC 3261 §9.1: a CANCEL waits for a provisional response.
    private void giveUp() {
        givingUp = true;
        if (proceeding && !settled) send(request.cancel(), transport, response -> {});
    }

    private void onResponse(Packet response) {
        if (response.status() < 200 && !proceeding) {
            proceeding = true;
            if (givingUp) giveUp();
        } else if (response.accepts() && response.is("INVITE")) {
            onAnswer(response);
        }
        settled |= response.status() >= 200;
    }

    private void onAnswer(Packet answer) {
        Sip ack = acks.get(answer.toTag());
        if (ack != null) {
            sendOnce(ack, transport);
            return;
        }
        Session session = new Session(Leg.ofCaller(via(transport), contact(transport), answer.sip()), transport);
        sessions.put(answer.toTag(), session);
        ack = session.leg.request("ACK");
        acks.put(answer.toTag(), ack);
        sendOnce(ack, transport);
        if (settled || givingUp) {
            hangUp(session);
            return;
        }
        boolean moves = dice.chance(0.06);
        if (moves) run.time.after(dice.millis(1, 3_000), () -> move(session, 8));
        // A few vanish without a BYE.
        if (!dice.chance(0.01)) {
            run.time.after(
                    dice.millis(1, moves ? 120_000 : (long) dice.oneOf(1_500, 20_000, 60_000)), () -> hangUp(session));
        }
    }

    private void move(Session session, int movesLeft) {
        if (session.ended || movesLeft == 0) return;
        Sip update = session.leg.request(dice.chance(0.3) ? "INVITE" : "UPDATE");
        if (dice.chance(0.5)) {
            sdpVersion += dice.chance(0.3) ? 1 : 0;
            update = update.body(
                    "application/sdp",
                    Documents.SDP + (sdpVersion == 0 ? "" : UpdateReferee.SDP_VERSION + sdpVersion + "\r\n"));
        }
        refresh(session, dice.chance(0.9) ? update.at(40.5, 10.5) : update);
        run.time.after(dice.millis(1, (long) dice.oneOf(1_000, 12_000, 20_000)), () -> move(session, movesLeft - 1));
    }

    @Override
    void onRequest(Incoming refresh) {
        refresh.respond(200);
    }
}
