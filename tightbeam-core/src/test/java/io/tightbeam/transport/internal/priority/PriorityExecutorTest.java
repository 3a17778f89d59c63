package io.tightbeam.transport.internal.priority;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Priority;
import io.tightbeam.internal.util.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PriorityExecutorTest {
    @Test
    void higherPriorityGoesFirstWithoutStarvingTheRest() {
        var lanes = new PriorityLanes<String>();
        lanes.add(Priority.BULK, "bulk");
        lanes.add(Priority.LOW, "low");
        List<String> served = new ArrayList<>();

        for (int i = 0; i < 16; i++) {
            lanes.add(Priority.CRITICAL, "critical");
            served.add(lanes.poll());
        }

        assertThat(served.indexOf("bulk")).isEqualTo(7);
        assertThat(served.indexOf("low")).isEqualTo(15);
    }

    @Test
    void blockingTasksFanOutAndThenTheQueueFills() {
        var executor = new PriorityExecutor(Threads.daemons("fan"), 20, 5);
        var release = new CompletableFuture<Void>();
        AtomicInteger started = new AtomicInteger();

        long taken = IntStream.range(0, 40)
                .filter(i -> executor.offer(Priority.NORMAL, () -> {
                    started.incrementAndGet();
                    result(release);
                }))
                .count();

        assertThat(taken).isEqualTo(25);
        until(() -> started.get() == 20);
        assertThat(executor.whenIdle()).isNotDone();
        executor.close();
        release.complete(null);
        result(executor.whenIdle());
        assertThat(started).hasValue(25);
        until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("fan-")));
    }

    @Test
    void noTaskIsLostBetweenSleepingAndWaking() {
        var executor = new PriorityExecutor(Threads.daemons("race"), 4, 100);

        long completed = IntStream.range(0, 30_000)
                .parallel()
                .filter(i -> {
                    var done = new CompletableFuture<Boolean>();
                    return executor.offer(Priority.values()[i % 7], () -> done.complete(true)) && result(done);
                })
                .count();

        assertThat(completed).isEqualTo(30_000);
        executor.close();
    }
}
