package esrp.codec.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The kind of service that a call came through (RFC 7852 §4.2). */
public record ServiceInfo(
        @Nullable String providerReference,
        @Nullable String environment,
        List<String> types,
        @Nullable String mobility) implements DataBlock {

    static ServiceInfo of(BlockFields fields) {
        return new ServiceInfo(
                fields.providerReference(),
                fields.text("ServiceEnvironment", "SvcEnvironment"),
                fields.texts("ServiceType", "SvcDelByProvider"),
                fields.text("ServiceMobility"));
    }

    @Override
    public Purpose purpose() {
        return Purpose.SERVICE_INFO;
    }
}
