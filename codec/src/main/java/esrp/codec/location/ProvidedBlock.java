package esrp.codec.location;

import org.jspecify.annotations.Nullable;

/**
 * A block of additional data in {@code <provided-by>} (RFC 7852 §6.2, §6.3). It has either a URL or its own XML.
 *
 * @param purpose such as {@code EmergencyCallData.ProviderInfo}, as the document spells it
 */
public record ProvidedBlock(
        String purpose, @Nullable String url, @Nullable String xml) {}
