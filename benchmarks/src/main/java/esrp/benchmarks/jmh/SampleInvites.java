package esrp.benchmarks.jmh;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.benchmarks.call.Areas;
import esrp.benchmarks.call.StandardCall;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.Random;

/** The messages that the codec's benchmarks read. */
final class SampleInvites {
    private static final String HEAD = """
            INVITE urn:service:sos SIP/2.0
            Via: SIP/2.0/UDP 192.0.2.20:5060;branch=z9hG4bK-4711-83521-0
            Max-Forwards: 70
            From: <sip:+15125550142@carrier.example>;tag=83521a4711
            To: <urn:service:sos>
            Call-ID: 83521-4711@192.0.2.20
            CSeq: 1 INVITE
            Contact: <sip:+15125550142@192.0.2.20:5060>
            P-Asserted-Identity: <sip:+15125550142@carrier.example>
            """;
    private static final String SDP = """
            v=0
            o=- 83521 1 IN IP4 192.0.2.20
            s=-
            c=IN IP4 192.0.2.20
            t=0 0
            m=audio 6000 RTP/AVP 0 101
            a=rtpmap:0 PCMU/8000
            a=rtpmap:101 telephone-event/8000
            """;

    private SampleInvites() {}

    static byte[] withSdp() {
        String body = SDP.replace("\n", "\r\n");
        String head = HEAD + "Content-Type: application/sdp\nContent-Length: " + body.length() + "\n\n";
        return (head.replace("\n", "\r\n") + body).getBytes(UTF_8);
    }

    /** The standard call's INVITE: SDP, a circle and two blocks of additional data. */
    static byte[] standard() {
        return StandardCall.invite(1, Areas.randomPlace(0, new Random(0)));
    }

    /** The message in the kind of buffer that a socket fills. The caller releases it. */
    static ByteBuf received(byte[] message) {
        return ByteBufAllocator.DEFAULT.directBuffer(message.length).writeBytes(message);
    }
}
