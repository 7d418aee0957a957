package esrp.codec.location;

import java.util.List;

/**
 * A polygon with holes, as a service boundary has. Each ring is latitude and longitude pairs, and ends on its first
 * position. The arrays are the receiver's to keep.
 */
public record Rings(double[] exterior, List<double[]> holes) {}
