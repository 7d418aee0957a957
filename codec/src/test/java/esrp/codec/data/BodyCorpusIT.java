package esrp.codec.data;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.SipMessage;
import esrp.codec.testing.ExpectedLocation;
import esrp.codec.testing.Schemas;
import esrp.codec.testing.Shared;
import esrp.codec.text.Span;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Validator;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** The body columns of the INVITE corpus, and the example blocks of RFC 7852. */
class BodyCorpusIT {
    /** The table lists types. This call has a block under application/xml, which the product knows by its root. */
    private static final Map<String, String> UNTYPED =
            Map.of("tamu-esrp008-extra-xml.sip", "EmergencyCallData.ServiceInfo");
    /** The table does not note this block's wrong end tag. */
    private static final Map<String, Purpose> DAMAGED = Map.of("tamu-many-blocks.sip", Purpose.PROVIDER_INFO);

    @TestFactory
    Stream<DynamicTest> agreesWithTheTable() {
        return Shared.table("corpus/invites/expected.tsv").stream()
                .map(row -> DynamicTest.dynamicTest(row.get("file"), () -> check(row)));
    }

    private static void check(Map<String, String> row) {
        SipMessage message =
                new SipMessage().wrap(Unpooled.wrappedBuffer(Shared.bytes("corpus/invites/" + row.get("file"))));
        Body body = new Body().read(message);
        assertThat(message.defect()).isNull();

        // The table also lists a nested multipart itself; the product lists only leaves.
        List<String> types = cells(row.get("body_parts"))
                .filter(type -> !type.startsWith("multipart/"))
                .toList();
        assertThat(IntStream.range(0, body.count())
                        .mapToObj(i -> body.type(i).toString().replace("application/", "")))
                .isEqualTo(types);

        int part = locationPart(row, body);
        Pidf pidf = part < 0 ? null : new PidfReader().read(body.buffer(), body.start(part), body.end(part));
        ExpectedLocation.check(row, pidf == null ? List.of() : pidf.locations());

        List<Purpose> purposes = Stream.of(
                        row.get("call_info_purposes"), row.get("body_parts"), UNTYPED.getOrDefault(row.get("file"), ""))
                .flatMap(BodyCorpusIT::cells)
                .filter(name -> name.startsWith("EmergencyCallData."))
                .map(name -> Purpose.of(name.replace("+xml", "")))
                .toList();
        AdditionalData data = new AdditionalData();
        assertThat(Purpose.listOf(data.purposes(message, body, null)))
                .hasSameElementsAs(purposes)
                .doesNotContain(Purpose.OTHER);
        assertThat(Purpose.listOf(data.damaged(body)))
                .isEqualTo(Stream.ofNullable(DAMAGED.get(row.get("file"))).toList());
        for (BlockRef block : data.blocks(message, body, pidf)) {
            if (block.content() == null || block.purpose().compareTo(Purpose.COMMENT) > 0) continue;
            assertThat(block.decode())
                    .as(block.name())
                    .extracting(DataBlock::purpose)
                    .isEqualTo(block.purpose());
        }
    }

    private static int locationPart(Map<String, String> row, Body body) {
        int named = body.find(Span.of(row.get("geolocation").split(" ")[0]));
        assertThat(named >= 0)
                .as("the cid names a part")
                .isEqualTo(row.get("location_kind").startsWith("value"));
        return named >= 0 ? named : body.first(PartKind.PIDF);
    }

    private static Stream<String> cells(String list) {
        return Arrays.stream(list.split(",")).filter(cell -> !cell.isEmpty());
    }

    @Test
    void decodesTheFiveExampleBlocks() throws IOException {
        try (Stream<Path> files = Files.list(Shared.path("corpus/invites/blocks"))) {
            List<DataBlock> blocks = files.sorted()
                    .map(file -> DataBlock.decode(Shared.bytes("corpus/invites/blocks/" + file.getFileName())))
                    .toList();

            assertThat(blocks).extracting(DataBlock::purpose).containsExactly(Arrays.copyOf(Purpose.values(), 5));
            assertThat(blocks).extracting(DataBlock::providerReference).allMatch(id -> id.endsWith("@example.org"));
            assertThat(((ProviderInfo) blocks.get(0)).contacts().get(0).telephones())
                    .hasSize(2);
            assertThat(((SubscriberInfo) blocks.get(3)).subscribers().get(0).languages())
                    .containsExactly("fr", "en");
        }
    }

    @Test
    void theProxysProviderInfoIsValidButForThePatternThatRefusesEveryLanguage() throws Exception {
        ProviderInfo own = ProviderInfo.of("1@esrp", "County", "urn:x", "domain", "Other", "sip:noc@esrp", "en");
        List<String> errors = new ArrayList<>();
        Validator validator = Schemas.validator("all-additional-data.xsd");
        validator.setErrorHandler(new DefaultHandler() {
            @Override
            public void error(SAXParseException e) {
                errors.add(e.getMessage());
            }
        });

        validator.validate(new StreamSource(new ByteArrayInputStream(own.toXml())));

        // The RFC's line breaks became spaces inside that pattern, so its own example fails too.
        assertThat(errors).allMatch(error -> error.contains("'en'"));
    }
}
