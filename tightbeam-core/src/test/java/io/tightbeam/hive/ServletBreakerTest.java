package io.tightbeam.hive;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.internal.Breaker.Evidence;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.internal.call.Callers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ServletBreakerTest {
    private static final long ADA = 1L << 32;
    private static final long EVE = 2L << 32;

    private final AtomicLong now = new AtomicLong();
    private final ServletBreaker breaker;

    ServletBreakerTest() {
        HiveBuilder builder = Hive.builder(Server.builder("inprocess:unused"));
        builder.nanoClock = now::get;
        breaker = new ServletBreaker("a", builder, TraceCollector.off());
    }

    /** Returns whether the call was let through. */
    private boolean call(long caller, Evidence result) {
        if (breaker.acquire(caller) instanceof ServletBreaker.Leave leave) {
            breaker.record(leave, result, 0);
            return true;
        }
        return false;
    }

    private long failing(long caller, int calls) {
        return IntStream.range(0, calls)
                .filter(i -> call(caller, Evidence.FAILS))
                .count();
    }

    private void pass(int seconds) {
        now.addAndGet(Duration.ofSeconds(seconds).toNanos());
    }

    @Test
    void callerWhoAloneFailsIsHeldOffAndGetsATrialAfterTheCooldown() {
        call(ADA, Evidence.WORKS);

        assertThat(failing(EVE, 10)).isEqualTo(3);
        assertThat(breaker.state()).isEqualTo(BreakerState.CLOSED);
        assertThat(call(ADA, Evidence.WORKS)).isTrue();
        assertThat(call(EVE, Evidence.WORKS)).isFalse();
        pass(30);
        assertThat(List.of(call(EVE, Evidence.WORKS), call(EVE, Evidence.WORKS)))
                .containsOnly(true);
    }

    @Test
    void onlyCallerOpensTheBreakerButDoesNotKeepANewcomerOut() {
        assertThat(failing(EVE, 10)).isEqualTo(3);
        assertThat(breaker.state()).isEqualTo(BreakerState.OPEN);

        assertThat(call(ADA, Evidence.WORKS)).isTrue();

        assertThat(breaker.state()).isEqualTo(BreakerState.CLOSED);
        assertThat(call(EVE, Evidence.WORKS)).isFalse();
    }

    @Test
    void servletThatFailsForAllIsSparedByAllWhoeverItUsedToWorkFor() {
        LongStream.range(0, 100).forEach(caller -> call(caller << 32, Evidence.WORKS));

        LongStream.range(0, 5).forEach(caller -> call(caller << 32, Evidence.FAILS));

        assertThat(breaker.state()).isEqualTo(BreakerState.OPEN);
        assertThat(call(1000L << 32, Evidence.FAILS)).isFalse();
        assertThat(failing(99L << 32, 10)).isOne();
    }

    @Test
    void hostThatReconnectsIsNotManyCallers() {
        Stream.of(1, 2, 3, 4).forEach(port -> call(Callers.tagOf(Peer.of("10.0.0.1:" + port)), Evidence.FAILS));

        assertThat(call(Callers.tagOf(Peer.of("10.0.0.1:5")), Evidence.WORKS)).isTrue();
    }

    @Test
    void oneFrameFailsOnceHoweverOftenItIsRetried() {
        for (int i = 0; i < 10; i++) {
            breaker.record((ServletBreaker.Leave) breaker.acquire(EVE), Evidence.FAILS, 77 + i % 2);
        }

        assertThat(breaker.state()).isEqualTo(BreakerState.CLOSED);
        assertThat(call(EVE, Evidence.WORKS)).isTrue();
    }

    @Test
    void trialThatHangsIsGivenUpAndItsLateFailureChangesNothing() {
        failing(EVE, 3);
        pass(30);
        var hanging = (ServletBreaker.Leave) breaker.acquire(EVE);
        pass(29);
        assertThat(call(EVE, Evidence.WORKS)).isFalse();
        pass(1);

        assertThat(call(EVE, Evidence.WORKS)).isTrue();
        breaker.record(hanging, Evidence.FAILS, 0);

        assertThat(breaker.state()).isEqualTo(BreakerState.CLOSED);
        assertThat(call(EVE, Evidence.WORKS)).isTrue();
    }
}
