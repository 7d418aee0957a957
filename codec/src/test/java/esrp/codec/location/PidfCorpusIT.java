package esrp.codec.location;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import esrp.codec.testing.Dom;
import esrp.codec.testing.ExpectedLocation;
import esrp.codec.testing.Schemas;
import esrp.codec.testing.Shared;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Validator;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.w3c.dom.Element;

class PidfCorpusIT {
    /** The table says what a file holds. These hold the position 0,0 followed by junk, which cannot be routed. */
    private static final Set<String> UNUSABLE = Set.of("dec112-invalid-part-1.xml", "dec112-invalid-part-2.xml");

    @TestFactory
    Stream<DynamicTest> agreesWithTheTable() {
        return Shared.table("corpus/pidf/expected.tsv").stream()
                .map(row -> DynamicTest.dynamicTest(row.get("file"), () -> check(row)));
    }

    private static void check(Map<String, String> row) {
        Pidf pidf = new PidfReader().read(Shared.bytes("corpus/pidf/" + row.get("file")));
        assertThat(Objects.toString(pidf.method(), "")).isEqualTo(row.get("method"));
        if (UNUSABLE.contains(row.get("file"))) {
            assertThat(pidf.locations()).isEmpty();
            return;
        }
        ExpectedLocation.check(row, pidf.locations());
        if (row.get("schema_valid").equals("yes")) assertThat(pidf.damaged()).isFalse();
        if (row.get("size").isEmpty()) return;
        Map<String, Double> sizes = sizes(pidf.locations().get(0));
        ExpectedLocation.pairs(row.get("size")).forEach((name, value) -> {
            // A circle is flat: its standard form has no height.
            if (name.equals("alt") && row.get("shape").equals("Circle")) return;
            assertThat(sizes).containsEntry(name, Double.valueOf(value));
        });
    }

    private static Map<String, Double> sizes(Location location) {
        Map<String, Double> sizes = new HashMap<>();
        for (Element element :
                Dom.elements(Dom.parse(LocationXml.write(location).getBytes(UTF_8)))) {
            String[] numbers = element.getTextContent().split(" ");
            if (element.hasAttribute("uom")) sizes.put(element.getLocalName(), Double.valueOf(numbers[0]));
            if (!element.getLocalName().equals("pos")) continue;
            sizes.merge("points", 1.0, Double::sum);
            if (numbers.length == 3) sizes.put("alt", Double.valueOf(numbers[2]));
        }
        return sizes;
    }

    @Test
    void everyKindOfLocationIsWrittenAsTheSchemasDemand() throws Exception {
        Validator validator = Schemas.validator("all-pidf.xsd");
        ProvidedBlock provider = new ProvidedBlock("EmergencyCallData.ProviderInfo", "https://example.com/p", null);
        Random random = new Random(4119);
        for (int round = 0; round < 100; round++) {
            byte[] document = PidfWriter.write(
                    RandomLocations.next(random), "sip:a@example.com", "Default", provider, Instant.EPOCH);
            validator.validate(new StreamSource(new ByteArrayInputStream(document)));
        }

        String noRadius = LocationXml.write(new Circle(1, 2, 3)).replaceAll("<gs:radius.*radius>", "");
        assertThatThrownBy(
                        () -> validator.validate(new StreamSource(new ByteArrayInputStream(noRadius.getBytes(UTF_8)))))
                .hasMessageContaining("radius");
    }
}
