package esrp.codec.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who owns the device or pays for the service (RFC 7852 §4.4). */
public record SubscriberInfo(@Nullable String providerReference, boolean privacyRequested, List<VCard> subscribers)
        implements DataBlock {

    static SubscriberInfo of(BlockFields fields) {
        return new SubscriberInfo(fields.providerReference(), fields.privacyRequested(), fields.cards());
    }

    @Override
    public Purpose purpose() {
        return Purpose.SUBSCRIBER_INFO;
    }
}
