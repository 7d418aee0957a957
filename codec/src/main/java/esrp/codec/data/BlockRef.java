package esrp.codec.data;

import org.jspecify.annotations.Nullable;

/**
 * One block of a call's additional data, by value or by reference. It holds none of the message's buffer. It has
 * neither content nor URL when a {@code cid:} names no part, or when the URI is not one that can be fetched.
 *
 * @param name the purpose in full, such as {@code EmergencyCallData.ServiceInfo}; the sender's for {@code OTHER}
 * @param url an {@code http:} or {@code https:} URL of the sender's choosing
 */
public record BlockRef(
        Purpose purpose, String name, @Nullable String url, byte @Nullable [] content) {
    /** The block that came by value, if it is one of the five of RFC 7852 and is whole. */
    public @Nullable DataBlock decode() {
        return content == null ? null : DataBlock.decode(content);
    }
}
