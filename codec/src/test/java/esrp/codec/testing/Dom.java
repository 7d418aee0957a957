package esrp.codec.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** The JDK's strict XML parser, as the reference for what is read and the judge of what is written. */
public final class Dom {
    private static final DocumentBuilder PARSER = parser();

    private Dom() {}

    public static Element parse(byte[] document) {
        try {
            return PARSER.parse(new ByteArrayInputStream(document)).getDocumentElement();
        } catch (IOException | SAXException e) {
            throw new AssertionError("not well-formed: " + new String(document, UTF_8), e);
        }
    }

    public static List<Element> elements(Element root) {
        List<Element> elements = new ArrayList<>(List.of(root));
        NodeList inside = root.getElementsByTagName("*");
        for (int i = 0; i < inside.getLength(); i++) elements.add((Element) inside.item(i));
        return elements;
    }

    private static DocumentBuilder parser() {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            return factory.newDocumentBuilder();
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException(e);
        }
    }
}
