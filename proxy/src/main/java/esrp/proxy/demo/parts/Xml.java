package esrp.proxy.demo.parts;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.Location;
import esrp.codec.location.PidfWriter;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** A request read by the JDK's parser: each element's text and each attribute's value, by its local name. */
final class Xml {
    private final Map<String, List<String>> values = new HashMap<>();
    private String root = "";

    private Xml() {}

    static Xml read(byte[] document) throws XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_COALESCING, true);
        XMLStreamReader reader = factory.createXMLStreamReader(new ByteArrayInputStream(document));
        Xml xml = new Xml();
        String element = "";
        while (reader.hasNext()) {
            int event = reader.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                element = reader.getLocalName();
                if (xml.root.isEmpty()) xml.root = element;
                for (int i = 0; i < reader.getAttributeCount(); i++) {
                    xml.add("@" + reader.getAttributeLocalName(i), reader.getAttributeValue(i));
                }
            } else if (event == XMLStreamConstants.CHARACTERS && !reader.isWhiteSpace()) {
                xml.add(element, reader.getText());
            }
        }
        return xml;
    }

    private void add(String name, String value) {
        values.computeIfAbsent(name, first -> new ArrayList<>()).add(value.strip());
    }

    String root() {
        return root;
    }

    /** The first value of an element, or of an attribute as {@code @name}; empty if there is none. */
    String get(String name) {
        return values.getOrDefault(name, List.of("")).get(0);
    }

    /** A PIDF-LO with no XML declaration, so that it can stand inside another document. */
    static String pidf(Location location) {
        byte[] document = PidfWriter.write(location, "pres:caller@caller.example", "GPS", null, Instant.now());
        return new String(document, UTF_8).replaceFirst("^<\\?xml.*?\\?>\\s*", "");
    }
}
