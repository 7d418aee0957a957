package esrp.codec.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import esrp.codec.data.AdditionalData;
import esrp.codec.data.BlockRef;
import esrp.codec.mime.Body;
import esrp.codec.mime.BodyAppender;
import esrp.codec.sip.SipMessage;
import esrp.codec.text.Span;
import io.netty.buffer.Unpooled;
import java.util.stream.IntStream;

/** A message's multipart body and additional data, and the adding of a part. */
public final class BodyFuzzer {
    private static final SipMessage MESSAGE = new SipMessage();
    private static final Body BODY = new Body();
    private static final AdditionalData DATA = new AdditionalData();
    private static final String ADDED = "<added/>";

    private BodyFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        SipMessage message = MESSAGE.wrap(Unpooled.wrappedBuffer(input));
        Body body = BODY.read(message);
        int end = message.bodyStart();
        for (int part = 0; part < body.count(); part++) {
            FuzzCheck.holds(end <= body.start(part) && body.start(part) <= body.end(part), "parts are in order");
            end = body.end(part);
            body.find(Span.of("cid:" + body.id(part)));
        }
        FuzzCheck.holds(end <= message.end(), "parts lie in the body");

        int listed = 0;
        for (BlockRef block : DATA.blocks(message, body, null)) {
            listed |= block.purpose().bit();
            block.decode();
        }
        int purposes = DATA.purposes(message, body, null);
        FuzzCheck.holds((listed & ~purposes) == 0, "each block's purpose is counted");
        FuzzCheck.holds((DATA.damaged(body) & ~purposes) == 0, "damaged blocks are counted");
        append(message);
    }

    private static void append(SipMessage message) {
        BodyAppender.Appended added =
                BodyAppender.append(message, "text/plain", "new@esrp", ADDED.getBytes(ISO_8859_1));
        String head = "INVITE x SIP/2.0\r\nContent-Type: " + added.contentType() + "\r\n\r\n";
        Body body = BODY.read(MESSAGE.wrap(Unpooled.wrappedBuffer(head.getBytes(ISO_8859_1), added.body())));
        boolean found =
                IntStream.range(0, body.count()).anyMatch(i -> new String(body.content(i), ISO_8859_1).equals(ADDED));
        FuzzCheck.holds(found || body.count() == Body.MAX_PARTS, "an added part can be found");
    }
}
