package esrp.lost.mapping;

import static esrp.lost.testing.Replies.square;

import esrp.lost.mapping.Oracle.ModelArea;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.prep.PreparedGeometryFactory;

/** {@code -Dseeds=N} tries more. */
class OracleTest {
    private static final List<ModelArea> SQUARES = IntStream.range(0, 12)
            .mapToObj(i -> new ModelArea(
                    "d" + i,
                    PreparedGeometryFactory.prepare(new GeometryFactory()
                            .toGeometry(new Envelope(16 + i % 4, 17 + i % 4, 48 + i / 4, 49 + i / 4))),
                    square(48 + i / 4, 16 + i % 4, 1)))
            .toList();

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("seeds", 4));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noFreshHitDiffersFromATruthfulEcrf(int seed) {
        new Oracle(SQUARES, seed).checkTruthful(2000);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anUntrueBoundaryDiesAtItsFirstContradiction(int seed) {
        new Oracle(SQUARES, seed).checkUntruthful(2000, seed % 2 == 0 ? 1 : 0.3);
    }
}
