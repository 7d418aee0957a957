package esrp.proxy.story;

import java.util.Collections;
import java.util.List;

/** One party's side of a dialog. It writes requests, for that party to send. */
public final class Leg {
    private final String via;
    private final String target;
    private final String lines;
    private int cseq;
    private int inviteCseq;
    private int branches;

    private Leg(String via, String contact, String from, String to, Sip other, List<String> routes) {
        StringBuilder out = new StringBuilder();
        routes.forEach(route -> out.append("Route: ").append(route).append("\r\n"));
        String remote = other.header("Contact");
        this.via = via + ";branch=z9hG4bK" + Integer.toHexString((from + to).hashCode()) + '.';
        this.target = remote.substring(remote.indexOf('<') + 1, remote.indexOf('>'));
        this.lines = out + "Max-Forwards: 70\r\nFrom: " + from + "\r\nTo: " + to + "\r\nCall-ID: " + other.callId()
                + "\r\nContact: <" + contact + ">\r\n";
    }

    /** The caller's side, from a response with a To tag to an INVITE whose CSeq is 1. */
    public static Leg ofCaller(String via, String contact, Sip response) {
        List<String> routes = response.headers("Record-Route");
        Collections.reverse(routes);
        Leg leg = new Leg(via, contact, response.header("From"), response.header("To"), response, routes);
        leg.cseq = 1;
        leg.inviteCseq = 1;
        return leg;
    }

    public static Leg ofCallee(String via, String contact, Sip invite, String tag) {
        return new Leg(
                via,
                contact,
                invite.header("To") + ";tag=" + tag,
                invite.header("From"),
                invite,
                invite.headers("Record-Route"));
    }

    /** The next request. An ACK is for the last INVITE's 2xx. */
    public Sip request(String method) {
        int number = method.equals("ACK") ? inviteCseq : ++cseq;
        inviteCseq = method.equals("INVITE") ? number : inviteCseq;
        return new Sip(method + " " + target + " SIP/2.0\r\nVia: " + via + ++branches + "\r\n" + lines + "CSeq: "
                + number + " " + method + "\r\nContent-Length: 0\r\n\r\n");
    }
}
