package esrp.codec.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.codec.sip.SipFramer;
import esrp.codec.sip.SipFramer.Frame;
import esrp.codec.sip.SipMessage;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;

/** Feeds a framer as a connection does. */
public final class Frames {
    private Frames() {}

    /** Each message's bytes, and the name of each other frame, up to the first that ends the stream. */
    public static List<String> of(int maxBytes, List<byte[]> reads) {
        SipFramer framer = new SipFramer(maxBytes, new SipMessage());
        ByteBuf stream = Unpooled.buffer();
        List<String> frames = new ArrayList<>();
        for (byte[] read : reads) {
            stream.discardReadBytes().writeBytes(read);
            for (Frame frame = framer.next(stream); frame != Frame.INCOMPLETE; frame = framer.next(stream)) {
                boolean message = frame == Frame.MESSAGE;
                frames.add(
                        message
                                ? stream.readCharSequence(framer.length(), ISO_8859_1)
                                        .toString()
                                : frame.name());
                if (!message && frame != Frame.PING) return frames;
            }
        }
        return frames;
    }
}
