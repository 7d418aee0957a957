package esrp.codec.data;

import esrp.codec.location.ProvidedBlock;
import esrp.codec.xml.XmlScanner;
import org.jspecify.annotations.Nullable;

/** One of the five blocks of RFC 7852 §4. A field that the sender left out is null or empty, even a required one. */
public sealed interface DataBlock permits ProviderInfo, ServiceInfo, DeviceInfo, SubscriberInfo, Comment {
    Purpose purpose();

    /** The identifier that all blocks from one provider share. */
    @Nullable
    String providerReference();

    /** Decodes a block in the RFC's form or the early draft's; null if it is something else, or is cut off. */
    static @Nullable DataBlock decode(byte[] document) {
        XmlScanner xml = new XmlScanner().reset(document);
        Purpose purpose = xml.nextElement() ? purposeOfRoot(xml) : null;
        BlockFields fields = purpose == null ? null : BlockFields.read(xml);
        if (purpose == null || fields == null) return null;
        return switch (purpose) {
            case PROVIDER_INFO -> ProviderInfo.of(fields);
            case SERVICE_INFO -> ServiceInfo.of(fields);
            case DEVICE_INFO -> DeviceInfo.of(fields);
            case SUBSCRIBER_INFO -> SubscriberInfo.of(fields);
            case COMMENT -> Comment.of(fields);
            default -> null;
        };
    }

    private static @Nullable Purpose purposeOfRoot(XmlScanner xml) {
        String name = ProvidedBlock.purposeOf(xml);
        if (name != null) return Purpose.of(name);
        return xml.is("DataAssociatedWithCall") ? Purpose.PROVIDER_INFO : Purpose.of(xml.name());
    }
}
