package esrp.codec.testing;

import javax.xml.XMLConstants;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.xml.sax.SAXException;

/** The RFCs' XML schemas in the corpus, loaded without the network. */
public final class Schemas {
    private Schemas() {}

    public static Validator validator(String file) throws SAXException {
        SchemaFactory factory = SchemaFactory.newDefaultInstance();
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
        factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
        return factory.newSchema(Shared.path("corpus/xsd/" + file).toFile()).newValidator();
    }
}
