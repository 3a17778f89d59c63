package io.tightbeam.test;

import static io.tightbeam.test.spec.Occurrences.absent;
import static io.tightbeam.test.spec.Occurrences.once;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.tightbeam.test.check.Violation;
import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.spec.AssertSpec;
import io.tightbeam.trace.Evidence;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.opentest4j.TestAbortedException;

class ScenarioTest {
    private static final AssertSpec ANSWERED = AssertSpec.named("answered").expect("response", once());
    private static final CspProcess SERVER = CspProcess.named("Server")
            .on("Idle", "request", "Busy")
            .on("Busy", "response", "Idle")
            .on("Busy", "refusal", "Idle")
            .terminal("Idle")
            .build();

    private final List<String> log = new ArrayList<>();
    private final Scenario scenario =
            Scenario.named("demo").onPass(result -> log.add("passed")).onFail(result -> log.add("failed"));

    private static Scenario.Body emitting(String... labels) {
        return trace -> Stream.of(labels).forEach(trace::event);
    }

    @Test
    void aFailureNamesEveryBrokenCheckTheStepAndWhatWasAllowed() {
        assertThatThrownBy(() -> scenario.settings(TraceSettings.defaults())
                        .check(ANSWERED, SERVER)
                        .run(emitting("request", "request")))
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll(
                        "Scenario 'demo' failed",
                        "answered 1.0.0: expected 'response' exactly once, but it occurred 0 times",
                        "Server at #2: step 2 of 2, 'request', is not allowed in Busy",
                        "allowed there: refusal, response",
                        "\n    #1 request\n  > #2 request\n");
        assertThat(log).containsExactly("failed");
    }

    @Test
    void aLongTraceIsPrintedAroundTheStepThatBroke() {
        assertThatThrownBy(() -> scenario.check(AssertSpec.named("calm").expect("e300", absent()))
                        .run(trace -> IntStream.range(0, 600).forEach(i -> trace.event("e" + i))))
                .hasMessageContainingAll("> #301 e300", "#295 e294", "... 281 more")
                .hasMessageNotContaining("e200");
    }

    @Test
    void overflowNeitherPassesNorCountsAsTheExpectedViolation() {
        Scenario small = scenario.settings(TraceSettings.defaults().withMaxEvents(2))
                .check(AssertSpec.named("calm").expect("alarm", absent()));

        assertThatThrownBy(() -> small.run(emitting("a", "b", "alarm"))).hasMessageContaining("overflowed");
        assertThatThrownBy(() -> small.expectingViolation().run(emitting("a", "b", "alarm")))
                .hasMessageContaining("overflowed");
        assertThat(log).containsExactly("failed", "failed");
    }

    @Test
    void anExpectedViolationMustHappenAndNotByAnException() {
        Scenario negative = scenario.check(ANSWERED).expectingViolation();

        assertThat(negative.run(emitting()).violations()).hasSize(1);
        assertThatThrownBy(() -> negative.run(emitting("response"))).hasMessageContaining("but did not");
        assertThatThrownBy(() -> negative.run(trace -> Integer.parseInt("x")))
                .hasCauseInstanceOf(NumberFormatException.class);
        assertThat(log).containsExactly("passed", "failed", "failed");
    }

    @Test
    void aPassHookCanRefuseButAFailureHookCannotHideTheFailure() {
        IllegalStateException broken = new IllegalStateException("no");
        Consumer<ScenarioResult> throwing = result -> {
            throw broken;
        };

        assertThatThrownBy(() -> scenario.onPass(throwing).run(emitting())).hasCauseReference(broken);
        assertThatThrownBy(() -> scenario.check(ANSWERED).onFail(throwing).run(emitting()))
                .hasMessageContaining("'response'")
                .hasSuppressedException(broken);
        assertThat(log).containsExactly("passed", "failed", "failed");
    }

    @Test
    void aCheckThatThrowsDoesNotStopTheOthers() {
        assertThatThrownBy(() -> scenario.check(
                                trace -> List.of(Violation.of("", trace.names().get(99))), ANSWERED)
                        .run(emitting()))
                .hasMessageContainingAll("IndexOutOfBounds", "'response'");
    }

    @Test
    void whatAnEnvironmentStartedIsClosedInReverseEvenIfStartingOrClosingFails() {
        TestEnvironment<String> halfStarted = context -> {
            context.closing(() -> log.add("first closed"));
            context.closing(() -> {
                log.add("second closed");
                throw new IllegalStateException();
            });
            throw new IOException("no port");
        };

        assertThatThrownBy(() -> scenario.run(halfStarted, (trace, subject) -> log.add("ran")))
                .hasCauseInstanceOf(IOException.class)
                .hasMessageContaining("trace_error");
        assertThat(log).containsExactly("second closed", "first closed", "failed");
    }

    @Test
    void aFailedAssumptionStillSkipsTheTest() {
        assertThatThrownBy(() -> scenario.run(trace -> assumeTrue(false))).isInstanceOf(TestAbortedException.class);
    }

    @Test
    void runsThatShareACollectorSeeOnlyTheirOwnEventsAndGiveEqualEvidence() {
        TraceCollector shared = TraceCollector.create(TraceSettings.defaults());
        shared.event("response");
        Scenario sharing = scenario.trace(shared).check(ANSWERED);

        Evidence first = sharing.run(emitting("response")).evidence();
        Evidence second = sharing.run(emitting("response")).evidence();

        assertThat(first.specHash()).isEqualTo(ANSWERED.hash());
        assertThat(first.hash()).isEqualTo(Evidence.decode(second.encode()).hash());
        assertThat(first.trace().id()).isNotEqualTo(second.trace().id());
    }
}
