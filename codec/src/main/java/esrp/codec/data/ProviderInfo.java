package esrp.codec.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.ProvidedBlock;
import esrp.codec.xml.XmlText;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who supplied a call's data, and how to reach them (RFC 7852 §4.1). */
public record ProviderInfo(
        @Nullable String providerReference,
        @Nullable String name,
        @Nullable String id,
        @Nullable String idSeries,
        @Nullable String type,
        @Nullable String contactUri,
        List<String> languages,
        List<VCard> contacts,
        @Nullable String subcontractorPrincipal,
        @Nullable String subcontractorPriority)
        implements DataBlock {
    public static final String MEDIA_TYPE = "application/EmergencyCallData.ProviderInfo+xml";

    /** A block to be sent, with the fields that the RFC requires. */
    public static ProviderInfo of(
            String providerReference,
            String name,
            @Nullable String id,
            @Nullable String idSeries,
            String type,
            String contactUri,
            String language) {
        return new ProviderInfo(
                providerReference, name, id, idSeries, type, contactUri, List.of(language), List.of(), null, null);
    }

    static ProviderInfo of(BlockFields fields) {
        return new ProviderInfo(
                fields.providerReference(),
                fields.text("DataProviderString"),
                fields.text("ProviderID"),
                fields.text("ProviderIDSeries"),
                fields.text("TypeOfProvider"),
                // The early draft spells it both ways.
                fields.text("ContactURI", "ContractURI"),
                fields.texts("Language"),
                fields.cards(),
                fields.text("SubcontractorPrincipal"),
                fields.text("SubcontractorPriority"));
    }

    @Override
    public Purpose purpose() {
        return Purpose.PROVIDER_INFO;
    }

    /** The block as a document in UTF-8. Its vCards are not written. */
    public byte[] toXml() {
        return ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n" + element()).getBytes(UTF_8);
    }

    /** The block by value, for the {@code <provided-by>} of a PIDF-LO. */
    public ProvidedBlock asProvidedBy() {
        return new ProvidedBlock(purpose().token(), null, element());
    }

    private String element() {
        StringBuilder out = new StringBuilder("<EmergencyCallData.ProviderInfo");
        out.append(" xmlns=\"urn:ietf:params:xml:ns:EmergencyCallData:ProviderInfo\">");
        append(out, "DataProviderReference", providerReference);
        append(out, "DataProviderString", name);
        append(out, "ProviderID", id);
        append(out, "ProviderIDSeries", idSeries);
        append(out, "TypeOfProvider", type);
        append(out, "ContactURI", contactUri);
        languages.forEach(language -> append(out, "Language", language));
        append(out, "SubcontractorPrincipal", subcontractorPrincipal);
        append(out, "SubcontractorPriority", subcontractorPriority);
        return out.append("</EmergencyCallData.ProviderInfo>").toString();
    }

    private static void append(StringBuilder out, String element, @Nullable String text) {
        if (text != null) XmlText.append(out.append("<" + element + ">"), text).append("</" + element + ">");
    }
}
