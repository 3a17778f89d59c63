package io.tightbeam.hive;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.Priority;
import io.tightbeam.servlet.BreakerState;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Breaker.Evidence;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ScalingTest {
    private final AtomicLong now = new AtomicLong();
    private final Deque<Admission.Slot> running = new ArrayDeque<>();
    private final List<Status> refusals = new ArrayList<>();
    private final HiveBuilder builder = Hive.builder(Server.builder("inprocess:unused"))
            .scaling(Scaling.defaults().withInstances(1, 3).withConcurrency(2).withQueueCapacity(1))
            .scaling("other", Scaling.defaults().withInstances(3, 3));
    private HostedServlets hosted;
    private InstanceGroup group;

    @BeforeEach
    void host() {
        builder.nanoClock = now::get;
        hosted = new HostedServlets(
                builder,
                List.of(
                        Servlet.echo(),
                        Servlet.builder("other", Frame.class, Void.class).handle((frame, exchange) -> null)),
                TraceCollector.off());
        group = hosted.require("echo");
    }

    private void offer(int calls) {
        for (int i = 0; i < calls; i++) {
            group.admit(Priority.NORMAL, 1, new Admission.Entrant() {
                @Override
                public boolean begin(Admission.Slot slot, boolean waited) {
                    return running.add(slot);
                }

                @Override
                public void refuse(Outcome outcome) {
                    refusals.add(outcome.status());
                }
            });
        }
    }

    private void finishAll(Evidence evidence) {
        while (!running.isEmpty()) {
            running.remove().release(evidence, 0);
        }
    }

    private void pass(int seconds) {
        for (int i = 0; i < seconds; i++) {
            now.addAndGet(1_000_000_000);
            hosted.tick();
        }
    }

    @Test
    void utilizationIsTheShareOfSlotTimeAndAllInstancesCountAlike() {
        offer(1);
        now.addAndGet(500_000_000);
        finishAll(Evidence.WORKS);
        now.addAndGet(500_000_000);
        hosted.tick();

        assertThat(group.utilization()).isEqualTo(2500);
        assertThat(hosted.utilization()).isEqualTo(625);
    }

    @Test
    void growsOneInstancePerCooldownUpToItsMaximum() {
        List<Integer> sizes = new ArrayList<>();
        for (int second = 0; second < 12; second++) {
            offer(2 * group.instances() - group.running());
            pass(1);
            sizes.add(group.instances());
        }

        assertThat(sizes).containsExactly(2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3);
    }

    @Test
    void burstGetsEveryInstanceAtOnceAndThenBusy() {
        offer(10);

        assertThat(List.of(group.instances(), group.running(), group.queued())).containsExactly(3, 6, 3);
        assertThat(refusals).containsExactly(Status.BUSY);
        finishAll(Evidence.WORKS);
        assertThat(List.of(group.running(), group.queued())).containsOnly(0);
    }

    @Test
    void defaultsTakeEightHundredSlowCallsASecondFromTheFirst() {
        builder.scaling(Scaling.defaults());
        host();
        Deque<Integer> startedByStep = new ArrayDeque<>(Collections.nCopies(200 / 5, 0));

        // Each step is 5 ms, in which four calls come, and those that began 200 ms before end.
        for (int step = 0; step < 2000; step++) {
            now.addAndGet(5_000_000);
            int before = running.size();
            int ending = startedByStep.remove();
            IntStream.range(0, ending).forEach(i -> running.remove().release(Evidence.WORKS, 0));
            offer(4);
            startedByStep.add(running.size() - before + ending);
            hosted.tick();
            assertThat(group.queued()).isLessThanOrEqualTo(160);
        }

        assertThat(refusals).isEmpty();
    }

    @Test
    void shrinksAfterAQuietMinuteButKeepsWhatWasSpawned() {
        offer(4);
        finishAll(Evidence.WORKS);
        group.spawn(() -> {});

        pass(59);
        assertThat(group.instances()).isEqualTo(3);
        pass(600);
        assertThat(group.instances()).isEqualTo(2);
    }

    @Test
    void breakerOpensLetsOneTrialThroughAndClosesOnSuccess() {
        for (Evidence each : List.of(
                Evidence.FAILS,
                Evidence.FAILS,
                Evidence.WORKS,
                Evidence.FAILS,
                Evidence.NOTHING,
                Evidence.FAILS,
                Evidence.FAILS)) {
            assertThat(group.breaker()).isEqualTo(BreakerState.CLOSED);
            offer(1);
            finishAll(each);
        }
        pass(29);
        assertThat(group.breaker()).isEqualTo(BreakerState.OPEN);
        pass(1);

        for (var trial : List.of(
                Map.entry(Evidence.NOTHING, BreakerState.HALF_OPEN),
                Map.entry(Evidence.FAILS, BreakerState.OPEN),
                Map.entry(Evidence.WORKS, BreakerState.CLOSED))) {
            offer(2);
            assertThat(running).hasSize(1);
            finishAll(trial.getKey());
            assertThat(group.breaker()).isEqualTo(trial.getValue());
            pass(30);
        }
        assertThat(refusals).hasSize(3).containsOnly(Status.UNAVAILABLE);
    }
}
