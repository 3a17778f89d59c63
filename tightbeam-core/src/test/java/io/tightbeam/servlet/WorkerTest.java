package io.tightbeam.servlet;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.take;
import static io.tightbeam.testing.Calls.thrownBy;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.frame.Priority;
import io.tightbeam.testing.Calls;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;

class WorkerTest extends ServerFixture {
    private final CompletableFuture<Void> release = new CompletableFuture<>();
    private final BlockingQueue<String> started = new LinkedBlockingQueue<>();
    private final WorkerBuilder<String, String> slow = WorkerRef.builder("slow", text -> {
        started.add(text);
        result(release);
        return text;
    });

    private static Status statusOf(Future<?> relay) {
        return ((StatusException) thrownBy(relay)).status();
    }

    @Test
    void takesOneMessageAtATime() {
        int[] unguarded = {0};
        WorkerRef<Integer, Integer> counter = closing(WorkerRef.<Integer, Integer>builder("count", n -> ++unguarded[0])
                .queueCapacity(20_000)
                .build());

        var results =
                IntStream.range(0, 20_000).parallel().mapToObj(counter::relay).toList();

        assertThat(results.stream().map(Calls::result).collect(Collectors.toSet()))
                .hasSize(20_000);
    }

    @Test
    void twoWorkersRunInParallel() {
        var both = new CyclicBarrier(2);
        WorkerRef.Work<String, String> meet = text -> text + both.await(30, TimeUnit.SECONDS);
        var left = closing(WorkerRef.builder("left", meet).build());
        var right = closing(WorkerRef.builder("right", meet).build());

        var ref = serve(text("t")
                .nonBlocking()
                .handleAsync((text, exchange) -> left.relay(text).thenCombine(right.relay(text), String::concat)));

        assertThat(ref.call("w")).isIn("w0w1", "w1w0");
    }

    @Test
    void failureStaysWithItsMessage() {
        WorkerRef<String, Integer> parser = closing(WorkerRef.<String, Integer>builder("parse", text -> switch (text) {
                    case "error" -> throw new OutOfMemoryError("pretend");
                    case "checked" -> throw new IOException();
                    default -> Integer.valueOf(text);
                })
                .receptor(text -> text.isEmpty() ? Verdict.refuse(Status.INVALID) : Verdict.accept())
                .build());

        assertThat(thrownBy(parser.relay("error"))).isInstanceOf(OutOfMemoryError.class);
        assertThatThrownBy(() -> parser.call("x")).isInstanceOf(NumberFormatException.class);
        assertThatThrownBy(() -> parser.call("checked")).hasCauseInstanceOf(IOException.class);
        assertThat(statusOf(parser.relay(""))).isEqualTo(Status.INVALID);
        assertThat(parser.call("7")).isEqualTo(7);
    }

    @Test
    void callsPriorityOrdersTheQueueAndAFullOneAnswersBusy() {
        var worker = closing(slow.queueCapacity(2).build());
        var ref = serve(text("t").handle((text, exchange) -> worker.call(text)));
        worker.relay("first");
        take(started);

        var low = ref.withFrame(frame -> frame.priority(Priority.LOW)).callAsync("low");
        until(() -> worker.queued() == 1);
        ref.withFrame(frame -> frame.priority(Priority.HIGH)).callAsync("high");
        until(() -> worker.queued() == 2);
        assertFails(ref.callAsync("extra"), Status.BUSY, false);
        release.complete(null);

        result(low);
        assertThat(started).containsExactly("high", "low");
    }

    @Test
    void waitThatTimesOutWithdrawsItsMessage() {
        var worker = closing(slow.timeout(Duration.ofMillis(20)).build());
        worker.relay("first");

        assertThat(catchThrowableOfType(StatusException.class, () -> worker.call("second"))
                        .status())
                .isEqualTo(Status.TIMEOUT);
        release.complete(null);

        assertThat(worker.awaitIdle(Duration.ofSeconds(30))).isTrue();
        assertThat(started).containsExactly("first");
    }

    @Test
    void closeFinishesWhatWasTakenAndRefusesTheRest() {
        var worker = slow.build();
        var taken = List.of(worker.relay("a"), worker.relay("b"));
        release.complete(null);

        worker.close();

        assertThat(taken).allMatch(CompletableFuture::isDone);
        assertThat(statusOf(worker.relay("c"))).isEqualTo(Status.UNAVAILABLE);
    }

    @Test
    void loggingContextFollowsEachMessageAndNoOther() {
        WorkerRef<String, String> reader = closing(WorkerRef.<String, String>builder("mdc", key -> "" + MDC.get(key))
                .build());

        try (var entry = MDC.putCloseable("user", "ada")) {
            assertThat(reader.call("user")).isEqualTo("ada");
        }
        assertThat(reader.call("user")).isEqualTo("null");
    }
}
