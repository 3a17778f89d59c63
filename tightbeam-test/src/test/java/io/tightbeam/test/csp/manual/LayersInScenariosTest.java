package io.tightbeam.test.csp.manual;

import static io.tightbeam.test.timing.Traces.ms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.test.Scenario;
import io.tightbeam.test.ScenarioResult;
import io.tightbeam.test.check.TraceCheck;
import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.csp.Guard;
import io.tightbeam.test.csp.ModelChecker;
import io.tightbeam.test.faults.FaultInjector;
import io.tightbeam.test.faults.FaultModel;
import io.tightbeam.test.fuzz.CspOracle;
import io.tightbeam.test.timing.Schedule;
import io.tightbeam.test.timing.Task;
import io.tightbeam.test.timing.Timing;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every layer passes a good run, and fails a bad one for its own reason with the failure hook run. */
class LayersInScenariosTest {
    private static final CspProcess CALL = CspProcess.named("Call")
            .on("Idle", "ask", "Waiting")
            .resetting("age")
            .on("Waiting", "answer", "Idle")
            .when(Guard.atMost("age", ms(10)))
            .terminal("Idle")
            .build();
    private static final FaultModel FAULTS =
            FaultModel.deterministic().with("Waiting", "answer", 5_000, IllegalStateException::new);

    private final AtomicLong now = new AtomicLong();
    private final List<ScenarioResult> failures = new ArrayList<>();

    private Scenario.Body call(long millis) {
        return trace -> {
            long start = trace.now();
            trace.event("ask");
            now.addAndGet(ms(millis).toNanos());
            trace.draft(EventKind.ASSERT_LABEL).label("answer").since(start).emit();
        };
    }

    private static Scenario.Body attempts(int count) {
        return trace -> {
            FaultInjector injector = FAULTS.injector(trace);
            IntStream.range(0, count).forEach(i -> catchThrowable(() -> injector.attempt("Waiting", "answer")));
        };
    }

    private void tellsApart(TraceCheck check, Scenario.Body good, Scenario.Body bad, String... reason) {
        Scenario scenario = Scenario.named("layer")
                .trace(TraceCollector.builder()
                        .settings(TraceSettings.detailed())
                        .clock(now::get)
                        .build())
                .check(check)
                .onFail(failures::add);
        scenario.run(good);
        assertThat(failures).isEmpty();
        assertThatThrownBy(() -> scenario.run(bad))
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll(reason);
        assertThat(failures).hasSize(1);
    }

    @Test
    void aProcessRejectsAMissedGuard() {
        tellsApart(CALL, call(10), call(11), "'answer', is not allowed in Waiting", "age <= 10 ms");
    }

    @Test
    void aRefinementRejectsAnEventOutOfTurn() {
        tellsApart(
                ModelChecker.create().refinement(CALL),
                trace -> trace.event("ask"),
                trace -> trace.event("answer"),
                "allowed there: ask");
    }

    @Test
    void aDeadlineRejectsALateAnswer() {
        tellsApart(Timing.limits().deadline("ask", "answer", ms(5)), call(5), call(6), "measured 6 ms");
    }

    @Test
    void aScheduleRejectsAnOverrun() {
        tellsApart(
                Schedule.rateMonotonic(Task.of("answer", ms(5), ms(20))),
                call(5),
                call(6),
                "worst-case execution time of 'answer'");
    }

    @Test
    void aFaultModelRejectsARunThatTriedNoErrorPath() {
        tellsApart(FAULTS.allInjected(), attempts(2), attempts(1), "never struck");
    }

    @Test
    void aProcessRejectsAFuzzedRunThatStopsEarly() {
        CspOracle oracle = CspOracle.of(CALL);
        tellsApart(
                CALL,
                trace -> oracle.run(new byte[4], trace::event),
                trace -> oracle.run(new byte[3], trace::event),
                "ends in Waiting");
    }
}
