package esrp.benchmarks.jmh;

import esrp.codec.sip.SipFramer;
import esrp.codec.sip.SipMessage;
import gov.nist.javax.sip.message.SIPMessage;
import gov.nist.javax.sip.parser.StringMsgParser;
import io.netty.buffer.ByteBuf;
import java.text.ParseException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.TearDown;

/** A typical INVITE with SDP, read by this codec and by JAIN SIP, which decodes every header into objects. */
public class SipBenchmark extends ShortBenchmark {
    private final byte[] bytes = SampleInvites.withSdp();
    private final ByteBuf buffer = SampleInvites.received(bytes);
    private final SipMessage message = new SipMessage();
    private final SipFramer framer = new SipFramer(256 * 1024, new SipMessage());
    private final StringMsgParser jain = new StringMsgParser();

    @TearDown
    public void release() {
        buffer.release();
    }

    @Benchmark
    public int frameAndIndexDatagram() {
        return message.wrap(buffer).bodyLength();
    }

    @Benchmark
    public int frameAndIndexStream() {
        framer.next(buffer);
        return message.wrap(buffer, 0, framer.length()).bodyLength();
    }

    /** Also checks the message, and decodes all that finds its transaction and dialog. */
    @Benchmark
    public int identifyDatagram() {
        if (message.wrap(buffer).defect() != null) throw new IllegalStateException("the sample is malformed");
        return message.via().branch().length()
                + message.from().tag().length()
                + message.to().tag().length();
    }

    @Benchmark
    public SIPMessage jainSip() throws ParseException {
        return jain.parseSIPMessage(bytes, true, false, null);
    }
}
