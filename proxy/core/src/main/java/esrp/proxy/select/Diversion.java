package esrp.proxy.select;

import esrp.codec.location.Shape;
import esrp.proxy.call.CallerNumber;
import esrp.proxy.call.Diverted;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which calls go elsewhere, and where to.
 *
 * @param terms what a call's record says of it; it has the PSAP or queue, if that is what picks the calls
 */
public record Diversion(
        Diverted terms, @Nullable Region area, @Nullable CallerNumber caller) {
    /** A part of the earth, with a box around it in degrees. */
    public record Region(double south, double west, double north, double east, Predicate<Shape> holdsCentreOf) {
        double boxSize() {
            return (north - south) * (east - west);
        }
    }
}
