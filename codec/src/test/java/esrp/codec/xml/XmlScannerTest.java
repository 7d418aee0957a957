package esrp.codec.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Dom;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class XmlScannerTest {
    private final XmlScanner xml = new XmlScanner();

    private String textOf(String name, String document) {
        assertThat(xml.reset(document).find(name)).isTrue();
        return xml.text();
    }

    @Test
    void walksChildrenWithoutEnteringThem() {
        xml.reset("<a><b><c/></b><p:d x='1'/></a><e/>").nextElement();
        List<String> children = new ArrayList<>();

        while (xml.nextChild(1)) children.add(xml.name());

        assertThat(children).containsExactly("b", "d");
        assertThat(xml.nextChild(1)).isFalse();
    }

    @Test
    void matchesANameUnderAPrefixThatNobodyDeclared() {
        assertThat(textOf("pos", "<a><p9:POS> 1 2 </p9:POS></a>")).isEqualTo("1 2");
    }

    @Test
    void joinsTextAcrossCommentsSectionsAndReferences() {
        assertThat(textOf("a", "<a> x<!-- <b> -->&amp;<![CDATA[<y>&amp;]]>&#x1F691;&#223; </a>"))
                .isEqualTo("x&<y>&amp;\uD83D\uDE91ß");
    }

    @Test
    void leavesABareAmpersandAsItIs() {
        assertThat(textOf("a", "<a>Ash & Elm &#0; &#xFFFFFFFF;</a>")).isEqualTo("Ash & Elm &#0; &#xFFFFFFFF;");
    }

    @Test
    void expandsNoEntityThatADtdDeclares() {
        String document =
                "<!DOCTYPE a [<!ENTITY e '<b>inside</b>'><!ENTITY f SYSTEM 'other.xml'>]><a><b>&e;&f;</b></a>";

        assertThat(textOf("b", document)).isEqualTo("&e;&f;");
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, UTF-8, false",
        "UTF-8, UTF-8, true",
        "UTF-16LE, UTF-16, true",
        "UTF-16BE, UTF-16, true",
        "UTF-16LE, UTF-16, false",
        "UTF-16BE, UTF-8, false",
        "ISO-8859-1, ISO-8859-1, false",
        "ISO-8859-1, UTF-8, false",
        "UTF-8, UTF-16, false",
        "ISO-8859-2, iso-8859-2, false"
    })
    void readsAStreetNameInAnyEncodingHoweverItIsDeclared(String actual, String declared, boolean mark) {
        String street = actual.equals("ISO-8859-2") ? "Łąkowa" : "Hauptstraße";
        String document =
                (mark ? "\uFEFF" : "") + " <?xml version='1.0' encoding='" + declared + "'?><a>" + street + "</a>";

        xml.reset(document.getBytes(Charset.forName(actual))).nextElement();

        assertThat(xml.text()).isEqualTo(street);
        assertThat(xml.damaged()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"<a>12", "<a>12</", "<a>12</a", "<a>12<!-- ", "<r><a>12</r>"})
    void givesNoTextForAnElementThatIsCutOff(String document) {
        assertThat(textOf("a", document)).isNull();
        assertThat(xml.damaged()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<r></x><a>1</a></r>",
                "<r e='<sip:x@y>'><a>1</a></r>",
                "<r e='open><a>1</a></r>",
                "<r <a>1</a></r>",
                "<r>1 < 2<a>1</a></r>",
                "<r><p:a>1</q:a></r>"
            })
    void goesOnPastDamageAndReportsIt(String document) {
        assertThat(textOf("a", document)).isEqualTo("1");
        assertThat(xml.damaged()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {64, 65})
    void readsNoDeeperThanItsLimit(int depth) {
        xml.reset("<n>".repeat(depth - 1) + "<deepest/>" + "</n>".repeat(depth - 1));

        assertThat(xml.find("deepest")).isEqualTo(depth == 64);
        assertThat(xml.damaged()).isEqualTo(depth == 65);
    }

    @Test
    void givesAnElementAsItIsWritten() {
        xml.reset("<r><a x='&lt;'><b/></a><c/></r>").find("a");

        assertThat(xml.source()).isEqualTo("<a x='&lt;'><b/></a>");
    }

    @Test
    void forgetsALongerDocumentThatCameBefore() {
        textOf("a", "<a>first</a>");

        assertThat(textOf("a", "<a>first</")).isNull();
    }

    @Test
    void escapedTextComesBackUnchangedAndForbiddenCharactersAreReplaced() {
        String text = "\"Ash & Elm\" <sip:a@example.com> ]]> 'x'\r\n\uD83D\uDE91";
        String escaped = XmlText.escape(text + "\0\uD800");

        Element parsed = Dom.parse(("<a b='" + escaped + "'>" + escaped + "</a>").getBytes(UTF_8));

        assertThat(List.of(parsed.getAttribute("b"), parsed.getTextContent())).containsOnly(text + "\uFFFD\uFFFD");
    }

    @Test
    void agreesWithTheJdkOnGeneratedDocuments() {
        Random random = new Random(5139);
        for (int round = 0; round < 400; round++) {
            String encoding = pick(random, "UTF-8", "UTF-16", "ISO-8859-1");
            String document = "<?xml version=\"1.0\" encoding=\"" + encoding + "\"?>"
                    + "<root xmlns:p='urn:p' xmlns:q=\"urn:q\">" + content(random, 0) + "</root>";
            byte[] bytes = document.getBytes(Charset.forName(encoding));
            List<Element> expected = Dom.elements(Dom.parse(bytes));

            xml.reset(bytes);
            for (Element element : expected) {
                assertThat(xml.nextElement()).as(document).isTrue();
                assertThat(Arrays.asList(xml.name(), xml.namespace(), xml.attribute("id")))
                        .as(document)
                        .containsExactly(
                                element.getLocalName(),
                                Objects.toString(element.getNamespaceURI(), ""),
                                element.hasAttribute("id")
                                        ? element.getAttribute("id").trim()
                                        : null);
            }
            assertThat(xml.nextElement() || xml.damaged()).as(document).isFalse();

            int chosen = random.nextInt(expected.size());
            xml.reset(bytes);
            for (int i = 0; i <= chosen; i++) xml.nextElement();
            assertThat(xml.text())
                    .as(document)
                    .isEqualTo(expected.get(chosen).getTextContent().trim());
        }
    }

    private static String content(Random random, int depth) {
        StringBuilder out = new StringBuilder();
        for (int i = random.nextInt(6); i > 0; i--) {
            if (depth < 4 && random.nextBoolean()) {
                out.append(element(random, depth));
            } else {
                out.append(pick(
                        random,
                        "text",
                        " ",
                        "\n",
                        "é",
                        "&lt;",
                        "&#8364;",
                        ">",
                        "'",
                        "<!-- <x> - -->",
                        "<?pi <y> ?>",
                        "<![CDATA[<z>]&]]>"));
            }
        }
        return out.toString();
    }

    private static String element(Random random, int depth) {
        String name = pick(random, "", "p:", "q:") + pick(random, "a", "long-name.With_parts", "é");
        String tag = name
                + pick(random, "", " xmlns='urn:d'", " xmlns=''", "\n xmlns:p = \"urn:other\"", " xmlns:id='urn:id'")
                + pick(random, "", " other=' id=\"no\" />'")
                + pick(random, "", " id='1>2'", "\tid=\"it's &amp; ß/\"", " id=''")
                + pick(random, "", " ");
        if (random.nextInt(4) == 0) return "<" + tag + "/>";
        return "<" + tag + ">" + content(random, depth + 1) + "</" + name + pick(random, ">", " >");
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
