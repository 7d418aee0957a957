package esrp.codec.ecall;

import esrp.codec.xml.XmlScanner;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The metadata/control object of RFC 8147 §9.1.
 *
 * @param requests the actions that a PSAP asks for, such as {@code send-data}
 * @param capabilities the actions that a vehicle offers
 */
public record ControlBlock(List<Ack> acks, List<String> requests, List<String> capabilities) {
    /** Further elements are not read. */
    private static final int MAX_ELEMENTS = 256;

    /** Says whether the body part with the Content-ID {@code ref} arrived. */
    public record Ack(@Nullable String ref, boolean received) {}

    /** Whether the block holds {@code <ack received="true">}: a PSAP has the vehicle's data. */
    public static boolean acknowledges(ByteBuf buffer, int start, int end) {
        return read(buffer, start, end).acks().stream().anyMatch(Ack::received);
    }

    /** Reads as much of the block as can be read. */
    public static ControlBlock read(ByteBuf buffer, int start, int end) {
        XmlScanner xml = new XmlScanner().reset(buffer, start, end);
        List<Ack> acks = new ArrayList<>();
        List<String> requests = new ArrayList<>();
        List<String> capabilities = new ArrayList<>();
        int capabilitiesDepth = Integer.MAX_VALUE;
        for (int i = 0; i < MAX_ELEMENTS && xml.nextElement(); i++) {
            if (xml.depth() <= capabilitiesDepth) {
                capabilitiesDepth = xml.is("capabilities") ? xml.depth() : Integer.MAX_VALUE;
            }
            String action = xml.is("request") ? xml.attribute("action") : null;
            if (action != null) (xml.depth() > capabilitiesDepth ? capabilities : requests).add(action);
            if (xml.is("ack")) {
                String received = xml.attribute("received");
                acks.add(new Ack(xml.attribute("ref"), "true".equalsIgnoreCase(received) || "1".equals(received)));
            }
        }
        return new ControlBlock(List.copyOf(acks), List.copyOf(requests), List.copyOf(capabilities));
    }
}
