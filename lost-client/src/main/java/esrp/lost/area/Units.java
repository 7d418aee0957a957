package esrp.lost.area;

/** Coordinates are kept as whole ten-millionths of a degree, about a centimetre, which fit an int. */
final class Units {
    static final double PER_DEGREE = 1e7;

    /** More than rounding can move an edge. */
    static final double MARGIN = 1;

    /** Less than a degree of latitude anywhere, or of longitude at the equator, so that reaches are overstated. */
    private static final double METRES_PER_DEGREE = 110_500;

    private Units() {}

    static double of(double degrees) {
        return degrees * PER_DEGREE;
    }

    /** At least as far north or south as this distance can lead. */
    static double north(double metres) {
        return metres * (PER_DEGREE / METRES_PER_DEGREE) + MARGIN;
    }

    /** At least as far east or west as the distance that leads {@code north} from this latitude can lead. */
    static double east(double north, double lat) {
        double farthest = Math.abs(lat) + north / PER_DEGREE;
        return farthest < 90 ? north / Math.cos(Math.toRadians(farthest)) : Double.POSITIVE_INFINITY;
    }
}
