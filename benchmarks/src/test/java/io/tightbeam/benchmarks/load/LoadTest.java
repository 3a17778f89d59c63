package io.tightbeam.benchmarks.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class LoadTest {
    private static Work echoing(UnaryOperator<byte[]> answer) {
        return new Echo() {
            @Override
            public void call(byte[] payload, BiConsumer<byte[], Throwable> reply) {
                CompletableFuture.supplyAsync(() -> answer.apply(payload.clone()))
                        .whenCompleteAsync(reply);
            }

            @Override
            public void close() {}
        }.of(8, 1);
    }

    private static Work repeatingItsFirstReply() {
        AtomicReference<byte[]> first = new AtomicReference<>();
        return echoing(payload -> first.updateAndGet(known -> known == null ? payload : known));
    }

    @Test
    void aStaleReplyFailsEitherLoop() {
        assertThatIllegalStateException()
                .isThrownBy(() -> new ClosedLoop(repeatingItsFirstReply(), 1).run(Duration.ofMinutes(1)))
                .havingCause()
                .withMessage("A wrong reply");
        assertThatIllegalStateException()
                .isThrownBy(() -> OpenLoop.run(repeatingItsFirstReply(), 1, 1000, Duration.ofMillis(5)))
                .havingCause()
                .withMessage("A wrong reply");
    }

    @Test
    void oneStallCountsAgainstEveryCallThatItHeldUp() throws Exception {
        AtomicBoolean stalled = new AtomicBoolean();
        Work work = echoing(payload -> {
            if (!stalled.getAndSet(true)) {
                new CompletableFuture<>()
                        .completeOnTimeout(null, 200, TimeUnit.MILLISECONDS)
                        .join();
            }
            return payload;
        });

        var latencies = OpenLoop.run(work, 1, 1000, Duration.ofMillis(100));

        assertThat(latencies.getTotalCount()).isEqualTo(100);
        assertThat(latencies.getMinValue()).isGreaterThan(TimeUnit.MILLISECONDS.toNanos(99));
    }
}
