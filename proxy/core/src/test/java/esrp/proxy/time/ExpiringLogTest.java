package esrp.proxy.time;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpiringLogTest {
    private record Entry(long key, long deadline, byte[] bytes) {}

    private int evicted;

    @ParameterizedTest
    @CsvSource({
        "100000, 64, 40, false",
        "100000, 64, 20000, false",
        "50, 64, 40, true",
        "100000, 1, 67584, true",
        "1, 1, 67584, true"
    })
    void aRecordIsFoundUntilItsDeadlineUnlessItWasAmongTheOldestWhenTheLogWasFull(
            int maxRecords, long mebibytes, int longest, boolean overflows) {
        Random random = new Random(longest + maxRecords);
        ExpiringLog log = new ExpiringLog(maxRecords, mebibytes << 20, () -> evicted++);
        // Half of the keys share their upper bits, and so a slot of the index.
        long[] keys = LongStream.range(0, 3_000)
                .map(i -> i % 2 == 0 ? random.nextLong() : i % 200)
                .toArray();
        Deque<Entry> model = new ArrayDeque<>();
        Map<Long, Entry> latest = new HashMap<>();
        int lost = 0;
        for (long now = 0; now < (longest > 100 ? 1_500 : 20_000); now++) {
            byte[] bytes = new byte[random.nextInt(longest + 1)];
            Arrays.fill(bytes, (byte) now);
            Entry entry = new Entry(
                    keys[random.nextInt(keys.length)], now + 1 + random.nextInt(longest > 100 ? 500 : 3_000), bytes);
            log.append(entry.key, bytes.length, now, entry.deadline).writeBytes(bytes);
            model.add(entry);
            latest.put(entry.key, entry);
            log.expire(now, random.nextInt(3));
            assertThat(log.size()).isBetween(1, maxRecords);
            while (model.size() > log.size()) {
                Entry oldest = model.remove();
                latest.remove(oldest.key, oldest);
                lost += oldest.deadline > now ? 1 : 0;
            }
            for (long key : new long[] {model.element().key, keys[random.nextInt(keys.length)]}) {
                check(log.find(key, now), latest.get(key), now);
            }
        }
        assertThat(evicted).isEqualTo(lost);
        assertThat(lost > 0).isEqualTo(overflows);
        log.expire(Long.MAX_VALUE, Integer.MAX_VALUE);
        assertThat(log.size()).isZero();
    }

    private static void check(@Nullable ByteBuf found, @Nullable Entry expected, long now) {
        assertThat(found != null).isEqualTo(expected != null && expected.deadline > now);
        if (found != null && expected != null) {
            assertThat(Arrays.equals(
                            ByteBufUtil.getBytes(found, found.readerIndex(), expected.bytes.length), expected.bytes))
                    .isTrue();
        }
    }

    @Test
    void aRenewedRecordHasItsNewDeadline() {
        ExpiringLog log = new ExpiringLog(10, 0, () -> {});
        log.append(7, 0, 0, 10);
        log.renew(7, 20);
        assertThat(log.find(7, 19)).isNotNull();
        assertThat(log.find(7, 20)).isNull();
    }
}
