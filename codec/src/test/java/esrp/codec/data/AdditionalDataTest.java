package esrp.codec.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.location.PidfWriter;
import esrp.codec.location.Point;
import esrp.codec.mime.Body;
import esrp.codec.sip.SipMessage;
import esrp.codec.testing.Dom;
import esrp.codec.testing.Messages;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdditionalDataTest {
    private static final String COMMENT = """
            <c:EmergencyCallData.Comment xmlns:c="urn:ietf:params:xml:ns:EmergencyCallData:Comment">
            <c:DataProviderReference>1@example.com</c:DataProviderReference>
            <c:Comment xml:lang="en">Use the back door</c:Comment></c:EmergencyCallData.Comment>""";
    private static final Comment DECODED =
            new Comment("1@example.com", List.of(new Comment.Text("en", "Use the back door")));

    private final AdditionalData data = new AdditionalData();
    private final Body body = new Body();
    private SipMessage message;

    private void receive(String headers, String... parts) {
        String content = Arrays.stream(parts).map(part -> "--b\n" + part + "\n").collect(Collectors.joining());
        message = Messages.invite(
                "Content-Type: multipart/mixed;boundary=b\n" + headers,
                parts.length == 0 ? "" : Messages.crlf(content + "--b--"));
        body.read(message);
    }

    private static String part(String subtype, String content) {
        return "Content-Type: application/" + subtype + "\nContent-ID: <part@x>\n\n" + content;
    }

    private List<Purpose> purposes(Pidf pidf) {
        return Purpose.listOf(data.purposes(message, body, pidf));
    }

    private static DataBlock decode(String xml) {
        return DataBlock.decode(xml.getBytes(UTF_8));
    }

    @Test
    void readsEveryCallInfoValueInAnyLetterCase() {
        receive("""
                Call-Info: <https://a.example/1,2>;purpose=emergencycalldata.PROVIDERINFO, <https://a.example/me>;purpose=icon
                Call-Info: <cid:gone@x> ; Purpose="EmergencyCallData.VEDS" <https://a.example/3>;purpose=EmergencyCallData.Pets
                Call-Info: https://a.example/4;purpose=emergencyCallData
                """);

        assertThat(purposes(null))
                .containsExactly(Purpose.PROVIDER_INFO, Purpose.VEDS, Purpose.UNSPECIFIED, Purpose.OTHER);
        assertThat(data.blocks(message, body, null))
                .extracting(BlockRef::name, BlockRef::url)
                .containsExactly(
                        tuple("EmergencyCallData.ProviderInfo", "https://a.example/1,2"),
                        tuple("EmergencyCallData.VEDS", null),
                        tuple("EmergencyCallData.Pets", "https://a.example/3"),
                        tuple("emergencyCallData", "https://a.example/4"));
    }

    @ParameterizedTest
    @CsvSource({
        "EmergencyCallData.Comment+xml, ''",
        "EmergencyCallData.Comment+xml, Call-Info: <cid:part@x>;purpose=EmergencyCallData.Comment",
        "EmergencyCallData.Comment+xml, Call-Info: <cid:part@x>;purpose=emergencyCallData",
        "xml, ''"
    })
    void listsABlockOnceHoweverItIsNamedAndTyped(String subtype, String header) {
        receive(header, part(subtype, COMMENT));

        assertThat(purposes(null)).containsExactly(Purpose.COMMENT);
        assertThat(data.blocks(message, body, null))
                .extracting(BlockRef::decode)
                .containsExactly(DECODED);
    }

    @Test
    void findsBlocksInProvidedBy() {
        receive("");
        Pidf pidf = new PidfReader()
                .read(("<presence><provided-by>"
                                + "<EmergencyCallDataReference purpose='EmergencyCallData.ServiceInfo' ref='https://a.example/s'/>"
                                + "<EmergencyCallDataValue>" + COMMENT
                                + "</EmergencyCallDataValue></provided-by></presence>")
                        .getBytes(UTF_8));

        assertThat(purposes(pidf)).containsExactly(Purpose.SERVICE_INFO, Purpose.COMMENT);
        assertThat(data.blocks(message, body, pidf))
                .extracting(BlockRef::url, BlockRef::decode)
                .containsExactly(tuple("https://a.example/s", null), tuple(null, DECODED));
    }

    @Test
    void listsOnlyWebUrlsAndNoMoreThanEight() {
        receive("Call-Info: <file:block.xml>;purpose=emergencyCallData\n"
                + "Call-Info: <https://a.example/>;purpose=emergencyCallData\n".repeat(20));

        assertThat(data.blocks(message, body, null))
                .extracting(BlockRef::url)
                .filteredOn(Objects::nonNull)
                .isEqualTo(Collections.nCopies(8, "https://a.example/"));
    }

    @Test
    void aBlockCutAnywhereStillCountsButIsNamedAsDamaged() {
        for (int cut = 0; cut < COMMENT.length(); cut++) {
            receive("", part("EmergencyCallData.Comment+xml", COMMENT.substring(0, cut)));

            assertThat(purposes(null)).containsExactly(Purpose.COMMENT);
            assertThat(Purpose.listOf(data.damaged(body))).containsExactly(Purpose.COMMENT);
            assertThat(data.blocks(message, body, null).get(0).decode()).isNull();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "EmergencyCallData.VEDS+xml, <a>1</a>, false",
        "EmergencyCallData.VEDS+xml, <!-- x --><a/><!-- y -->, false",
        "EmergencyCallData.VEDS+xml, not XML, true",
        "EmergencyCallData.VEDS+xml, <a><b></c></a>, true",
        "EmergencyCallData.X+json, {}, false",
        "EmergencyCallData.eCall.MSD, no MSD, true",
        "EmergencyCallData.Control+xml, <a><b/>, true",
        "xml, <a>, false"
    })
    void tellsDamagedDataFromWhole(String subtype, String content, boolean damaged) {
        receive("", part(subtype, content));

        assertThat(data.damaged(body) != 0).isEqualTo(damaged);
    }

    @Test
    void decodesServiceDeviceAndSubscriber() {
        assertThat(decode("<EmergencyCallData.ServiceInfo><ServiceType>VOIP</ServiceType><ServiceType>OTT</ServiceType>"
                        + "<ServiceMobility>Nomadic</ServiceMobility></EmergencyCallData.ServiceInfo>"))
                .isEqualTo(new ServiceInfo(null, null, List.of("VOIP", "OTT"), "Nomadic"));
        assertThat(decode("<EmergencyCallData.DeviceInfo><DeviceMfgr>Acme</DeviceMfgr>"
                        + "<UniqueDeviceID TypeOfDeviceID='MAC'>02</UniqueDeviceID></EmergencyCallData.DeviceInfo>"))
                .isEqualTo(new DeviceInfo(
                        null, null, "Acme", null, List.of(new DeviceInfo.Identifier("MAC", "02")), null, null));
        assertThat(decode("""
                <EmergencyCallData.SubscriberInfo privacyRequested="true"><SubscriberData><vcard>
                <fn><text>Front Desk</text></fn><adr><pobox/><street>1 Elm</street><locality>Ash</locality></adr>
                <tel><parameters><type><text>work</text></type></parameters><uri>tel:+12025550100</uri></tel>
                </vcard></SubscriberData></EmergencyCallData.SubscriberInfo>"""))
                .isEqualTo(new SubscriberInfo(
                        null,
                        true,
                        List.of(new VCard(
                                "Front Desk",
                                null,
                                List.of("tel:+12025550100"),
                                List.of(),
                                List.of("1 Elm, Ash"),
                                List.of()))));
    }

    @Test
    void readsTheEarlyDraftsForms() {
        receive(
                "Call-Info: <cid:part@x>;purpose=emergencyCallData",
                part(
                        "addDataDevInfo+xml",
                        "<addCallSvcInfo xmlns='urn:ietf:params:xml:ns:addDataDevInfo'>"
                                + "<UniqueDeviceID>35</UniqueDeviceID><TypeOfDeviceID>IMEI</TypeOfDeviceID></addCallSvcInfo>"),
                part(
                        "addCallSvcInfo+xml",
                        "<addCallSvcInfo><SvcEnvironment>Business</SvcEnvironment></addCallSvcInfo>"),
                part(
                        "addDataProviderInfo+xml",
                        "<DataAssociatedWithCall><ContractURI>sip:noc@x</ContractURI></DataAssociatedWithCall>"));

        assertThat(purposes(null)).containsExactly(Purpose.PROVIDER_INFO, Purpose.SERVICE_INFO, Purpose.DEVICE_INFO);
        assertThat(data.blocks(message, body, null))
                .extracting(BlockRef::decode)
                .containsExactly(
                        new DeviceInfo(
                                null, null, null, null, List.of(new DeviceInfo.Identifier("IMEI", "35")), null, null),
                        new ServiceInfo(null, "Business", List.of(), null),
                        new ProviderInfo(null, null, null, null, null, "sip:noc@x", List.of(), List.of(), null, null));
    }

    @Test
    void theProxysOwnProviderInfoReadsBackAloneAndInALocation() {
        ProviderInfo own = ProviderInfo.of("1@esrp", "Ash & <Elm>", "urn:x", "domain", "Other", "sip:noc@esrp", "en");
        byte[] pidf = PidfWriter.write(Point.of(1, 2), "sip:a@b", "Default", own.asProvidedBy(), Instant.EPOCH);

        assertThat(DataBlock.decode(own.toXml())).isEqualTo(own);
        assertThat(Dom.parse(pidf).getTextContent()).contains("Ash & <Elm>");
        assertThat(new PidfReader().read(pidf).providedBy()).containsExactly(own.asProvidedBy());
    }
}
