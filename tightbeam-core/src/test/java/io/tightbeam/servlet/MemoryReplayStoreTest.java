package io.tightbeam.servlet;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.ReplayStore.Result;
import io.tightbeam.testing.TestClock;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MemoryReplayStoreTest {
    private final TestClock clock = new TestClock(Instant.parse("2030-01-01T00:00:00Z"));

    private static byte[] hash(long number) {
        return ByteBuffer.allocate(32).putLong(number).array();
    }

    @Test
    void takesTheStatedRateFromOneSignerInAboutTwentyBytesAFrame() {
        int capacity = 60_000;
        int rate = capacity / (4 * 30) - 10;
        MemoryReplayStore store = new MemoryReplayStore(capacity, clock);

        for (long second = 0, frame = 0; second < 200; second++) {
            for (int i = 0; i < rate; i++) {
                assertThat(store.remember(
                                hash(1), hash(frame++), clock.instant().plusSeconds(60)))
                        .isSameAs(Result.FRESH);
            }
            clock.advance(Duration.ofSeconds(1));
        }

        assertThat(store.bytes()).isLessThan(20L * 61 * rate);
    }

    @Test
    void agreesWithAPlainMapAboutEveryFrame() {
        MemoryReplayStore store = new MemoryReplayStore(1_000_000, clock);
        Map<List<Integer>, Instant> model = new HashMap<>();
        Random random = new Random(1);

        for (int i = 0; i < 100_000; i++) {
            clock.advance(Duration.ofSeconds(random.nextInt(300) == 0 ? 1 : 0));
            List<Integer> frame = List.of(random.nextInt(3), random.nextInt(10_000));
            Instant until = clock.instant().plusSeconds(random.nextInt(60));
            boolean known = !model.getOrDefault(frame, Instant.MIN).isBefore(clock.instant());
            if (!known) {
                model.put(frame, until);
            }

            assertThat(store.remember(hash(frame.get(0)), hash(frame.get(1)), until))
                    .isSameAs(known ? Result.REPEAT : Result.FRESH);
        }
    }
}
