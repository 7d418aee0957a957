package esrp.proxy.transport;

import esrp.proxy.lane.Io;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs a test on NIO and, where there is one, on the native transport. */
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest
@MethodSource("esrp.proxy.transport.OnEachIo$Available#kinds")
public @interface OnEachIo {
    final class Available {
        static Stream<Io> kinds() {
            return Stream.of(Io.best(), Io.NIO).distinct();
        }
    }
}
