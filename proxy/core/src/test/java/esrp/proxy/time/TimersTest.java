package esrp.proxy.time;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.proxy.story.Timeline;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimersTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void alarmsFireOnceInOrderAndOnlyWhenDue(long seed) {
        Random random = new Random(seed);
        Timeline time = new Timeline();
        Timers timers = new Timers(time);
        Map<Integer, Long> model = new HashMap<>();
        List<Alarm> alarms = IntStream.range(0, 300)
                .mapToObj(id -> Alarm.of(() -> {
                    long earliest = Collections.min(model.values());
                    assertThat(model.remove(id)).isEqualTo(earliest).isLessThanOrEqualTo(time.nanos());
                }))
                .toList();
        for (int step = 0; step < 10_000; step++) {
            int id = random.nextInt(alarms.size());
            int action = random.nextInt(10);
            if (action < 7) {
                long delay = random.nextInt(100) * Timers.SECOND;
                timers.after(delay, alarms.get(id));
                model.put(id, time.nanos() + delay);
            } else if (action < 9) {
                alarms.get(id).cancelAlarm();
                model.remove(id);
            } else {
                time.advance(random.nextInt(4) * Timers.SECOND);
                timers.tick();
                while (timers.fireOne()) assertThat(timers.size()).isEqualTo(model.size());
                assertThat(timers.nextDeadline()).isGreaterThan(time.nanos());
            }
            assertThat(timers.nextDeadline())
                    .isEqualTo(model.values().stream()
                            .mapToLong(Long::longValue)
                            .min()
                            .orElse(Long.MAX_VALUE));
        }
    }
}
