package esrp.proxy.journal;

import esrp.codec.data.Purpose;
import esrp.codec.location.Circle;
import esrp.codec.sip.Method;
import esrp.codec.sip.SipUri;
import esrp.lost.mapping.MappingSource;
import esrp.proxy.call.ActiveCall;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallKind;
import esrp.proxy.call.LocationSource;
import esrp.proxy.call.Outcome;
import esrp.proxy.call.Try;
import esrp.proxy.wire.Listener;
import esrp.proxy.wire.Peer;
import esrp.proxy.wire.Transport;
import java.net.InetSocketAddress;
import java.util.List;

/** Calls as a lane would hand them over. */
final class Calls {
    static final SipUri QUEUE = SipUri.of("sip:floor-a@county.example");

    private static final Peer SOURCE = new Peer(
            new Listener(Transport.UDP, "127.0.0.1", 5060), new InetSocketAddress("192.0.2.10", 5060), false, null);

    private Calls() {}

    static Call arrived(long serial, String caller) {
        return new Call("esrp.example", serial, 1_800_000_000_007L, Method.INVITE, "a84b@phone", caller, SOURCE);
    }

    static Call answered(long serial) {
        Call call = arrived(serial, "tel:+15125550100");
        call.classified(CallKind.EMERGENCY, Call.SOS);
        call.carries(Purpose.PROVIDER_INFO.bit() | Purpose.DEVICE_INFO.bit());
        call.located(LocationSource.BODY, List.of(new Circle(30.27, -97.74, 25)), 4_000);
        call.mapped("urn:service:sos", MappingSource.CACHE, SipUri.of("sip:sos@county.example"), 5_000);
        Try only = new Try(QUEUE, Try.Choice.HAD_ROOM, null, 6_000);
        only.end(Try.Result.ANSWERED, 200);
        call.tried(only);
        call.forwarded(9_000);
        call.ended(Outcome.ANSWERED, 200, 2_100_009_000);
        return call;
    }

    static ActiveCall active(long key) {
        return new ActiveCall(key, key + "@phone", QUEUE, Long.MAX_VALUE);
    }
}
