package esrp.proxy.esinet.policy.facts;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.data.AdditionalData;
import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.SipMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Copies of a request's body parts and additional data. */
public final class Attachments {
    /** {@code type} is in lower case, without parameters. */
    public record Part(String type, Document content) {}

    private record Readers(Body body, PidfReader pidf, AdditionalData data) {}

    private static final ThreadLocal<Readers> READERS =
            ThreadLocal.withInitial(() -> new Readers(new Body(), new PidfReader(), new AdditionalData()));

    private final List<Part> parts = new ArrayList<>();
    private final List<Block> blocks;
    private final Offer offer;

    Attachments(SipMessage request) {
        Readers readers = READERS.get();
        Body body = readers.body.read(request);
        for (int i = 0; i < body.count(); i++) {
            String type = body.type(i).toString().toLowerCase(Locale.ROOT);
            parts.add(new Part(type, new Document(body.content(i), body.kind(i) == PartKind.MSD)));
        }
        int location = body.first(PartKind.PIDF);
        Pidf pidf = location < 0 ? null : readers.pidf.read(body.buffer(), body.start(location), body.end(location));
        blocks = readers.data.blocks(request, body, pidf).stream()
                .map(Block::new)
                .toList();
        int sdp = body.first(PartKind.SDP);
        offer = new Offer(sdp < 0 ? "" : new String(body.content(sdp), UTF_8));
    }

    public List<Part> parts() {
        return parts;
    }

    public List<Block> blocks() {
        return blocks;
    }

    public Offer offer() {
        return offer;
    }
}
