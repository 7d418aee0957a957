package esrp.codec.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.data.DataBlock;
import esrp.codec.ecall.ControlBlock;
import esrp.codec.location.GmlReader;
import esrp.codec.location.Location;
import esrp.codec.location.LocationXml;
import esrp.codec.location.PidfReader;
import esrp.codec.location.Shape;
import esrp.codec.testing.Dom;
import esrp.codec.xml.XmlScanner;
import io.netty.buffer.Unpooled;

/** An XML document, through the scanner and every reader that is built on it. */
public final class XmlFuzzer {
    private static final XmlScanner XML = new XmlScanner();
    private static final PidfReader PIDF = new PidfReader();
    private static final GmlReader GML = new GmlReader();

    private XmlFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        for (XML.reset(input); XML.nextElement(); ) {
            FuzzCheck.holds(XML.depth() >= 1 && XML.depth() <= XmlScanner.MAX_DEPTH, "depth is within its limit");
            XML.namespace();
            XML.attribute("id");
            if (XML.is("Polygon")) {
                GML.rings(XML);
            } else if (XML.depth() > 6) {
                XML.text();
            }
        }
        DataBlock.decode(input);
        ControlBlock.read(Unpooled.wrappedBuffer(input), 0, input.length);
        for (Location location : PIDF.read(input).locations()) check(location);
    }

    private static void check(Location location) {
        if (location instanceof Shape shape) {
            FuzzCheck.holds(Math.abs(shape.lat()) <= 90 && Math.abs(shape.lon()) <= 180, "the centre is on earth");
        }
        byte[] written = LocationXml.write(location).getBytes(UTF_8);
        Dom.parse(written);
        FuzzCheck.holds(PIDF.read(written).locations().size() == 1, "a location is still usable once it is written");
    }
}
