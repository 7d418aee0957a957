package esrp.proxy.dialog;

import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.SipUri;
import esrp.codec.sip.UriView;
import esrp.codec.text.Span;
import esrp.proxy.time.Timers;
import org.jspecify.annotations.Nullable;

/** Reads what a message says of its session: the Contact, the SDP and the session timer. One lane's. */
final class SessionReader {
    private final long seed;
    private final Span value = new Span();
    private final Address address = new Address();
    private final UriView uri = new UriView();

    SessionReader(long seed) {
        this.seed = seed;
    }

    /** Gives the sender's Contact, if the message has one, to its party. */
    void readContact(SipMessage message, Party sender) {
        if (message.has(Header.CONTACT)) {
            Span contact = address.wrap(message.value(Header.CONTACT, value)).uri();
            sender.giveNextHop(uri.wrap(contact), contact);
        }
    }

    /** 0 if there is no Contact. */
    long contactHash(SipMessage message) {
        return message.has(Header.CONTACT)
                ? message.value(Header.CONTACT, value).hash(seed)
                : 0;
    }

    /** 0 if there is no SDP. A part's last line break may be its boundary's, so the ends are trimmed. */
    long sdpHash(Body body) {
        int part = body.first(PartKind.SDP);
        return part < 0
                ? 0
                : value.wrap(body.buffer(), body.start(part), body.end(part))
                        .trim()
                        .hash(seed);
    }

    /** RFC 4028's interval, or 0. */
    long sessionNanos(SipMessage answer) {
        answer.value(Header.SESSION_EXPIRES, value);
        return Math.max(
                        0,
                        value.wrap(value, value.start(), value.find(';', value.start()))
                                .trim()
                                .toUnsignedInt())
                * Timers.SECOND;
    }

    @Nullable
    SipUri referTo(SipMessage refer) {
        return SipUri.parse(address.wrap(refer.value(Header.REFER_TO, value)).uri());
    }
}
