package esrp.lost.mapping;

import esrp.codec.sip.SipUri;
import org.jspecify.annotations.Nullable;

/**
 * Who serves a place (RFC 5222 §5).
 *
 * @param service the service that was mapped, which may be a fallback of the one asked for
 * @param source the authoritative server, or the file of a local boundary
 * @param sourceId the mapping's name at its source
 */
public record Mapping(
        String service,
        SipUri uri,
        @Nullable String displayName,
        @Nullable String serviceNumber,
        String source,
        String sourceId) {

    public static Mapping of(String service, SipUri uri) {
        return new Mapping(service, uri, null, null, "", "");
    }
}
