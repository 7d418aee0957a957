package esrp.benchmarks.drill;

import esrp.benchmarks.call.Areas;
import esrp.codec.location.Point;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Where a drill's callers are, when it matters which areas the proxy has seen. */
final class CallPlaces {
    private CallPlaces() {}

    /** New places, in each area from {@code first} up to {@code end} in turn. */
    static List<Point> inAreas(int first, int end, int count) {
        SplittableRandom random = new SplittableRandom();
        return IntStream.range(0, count)
                .mapToObj(i -> Areas.randomPlace(first + i % (end - first), random))
                .toList();
    }
}
