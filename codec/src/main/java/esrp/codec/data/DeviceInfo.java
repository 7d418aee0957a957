package esrp.codec.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The device that placed a call (RFC 7852 §4.3). */
public record DeviceInfo(
        @Nullable String providerReference,
        @Nullable String classification,
        @Nullable String manufacturer,
        @Nullable String model,
        List<Identifier> identifiers,
        @Nullable String specificDataUrl,
        @Nullable String specificType)
        implements DataBlock {

    /** Such as an IMEI or a MAC address. */
    public record Identifier(@Nullable String type, String value) {}

    static DeviceInfo of(BlockFields fields) {
        // The early draft has the type in an element of its own.
        String separateType = fields.text("TypeOfDeviceID");
        return new DeviceInfo(
                fields.providerReference(),
                fields.text("DeviceClassification"),
                fields.text("DeviceMfgr"),
                fields.text("DeviceModelNr"),
                fields.named("UniqueDeviceID").stream()
                        .map(id -> new Identifier(id.qualifier() == null ? separateType : id.qualifier(), id.text()))
                        .toList(),
                fields.text("DeviceSpecificData", "devicespecificSchema"),
                fields.text("DeviceSpecificType"));
    }

    @Override
    public Purpose purpose() {
        return Purpose.DEVICE_INFO;
    }
}
