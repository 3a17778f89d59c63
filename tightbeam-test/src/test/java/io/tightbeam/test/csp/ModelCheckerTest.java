package io.tightbeam.test.csp;

import static io.tightbeam.test.csp.Counterexample.Kind.DEADLOCK;
import static io.tightbeam.test.csp.Counterexample.Kind.DIVERGENCE;
import static io.tightbeam.test.csp.Counterexample.Kind.END;
import static io.tightbeam.test.csp.Counterexample.Kind.EVENT;
import static io.tightbeam.test.csp.Counterexample.Kind.NONDETERMINISM;
import static io.tightbeam.test.csp.Counterexample.Kind.REFUSAL;
import static io.tightbeam.test.csp.CspProcessTest.once;
import static io.tightbeam.test.csp.Semantics.FAILURES;
import static io.tightbeam.test.csp.Semantics.FAILURES_DIVERGENCES;
import static io.tightbeam.test.csp.Semantics.TRACES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.test.timing.Timing;
import io.tightbeam.trace.Trace;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelCheckerTest {
    private static final ModelChecker CHECKER = ModelChecker.create();
    private static final CspProcess EXTERNAL = teaOrCoffee().build();
    private static final CspProcess INTERNAL = teaOrCoffee().choice("Paid").build();

    private static Declaration teaOrCoffee() {
        return CspProcess.named("Machine")
                .on("Idle", "coin", "Paid")
                .on("Paid", "tea", "Idle")
                .on("Paid", "coffee", "Idle");
    }

    private static CspProcess table(int seats, boolean oneLeftHanded) {
        List<CspProcess> parts = new ArrayList<>();
        for (int seat = 0; seat < seats; seat++) {
            int next = (seat + 1) % seats;
            boolean swapped = oneLeftHanded && seat == 0;
            int first = swapped ? next : seat;
            int second = swapped ? seat : next;
            parts.add(CspProcess.named("Philosopher")
                    .on("Thinking", seat + " takes " + first, "Hungry")
                    .on("Hungry", seat + " takes " + second, "Eating")
                    .on("Eating", seat + " drops " + first, "Full")
                    .on("Full", seat + " drops " + second, "Thinking")
                    .build());
            Declaration fork = CspProcess.named("Fork");
            for (int user : List.of(seat, next)) {
                fork.on("Free", user + " takes " + next, "With " + user)
                        .on("With " + user, user + " drops " + next, "Free");
            }
            parts.add(fork.build());
        }
        return parts.stream().reduce(CspProcess::parallel).orElseThrow().as("Table");
    }

    private static CspProcess switches(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> CspProcess.named("Switch")
                        .on("Off", "on" + i, "On")
                        .on("On", "off" + i, "Off")
                        .build())
                .reduce(CspProcess::interleave)
                .orElseThrow()
                .as("Switches");
    }

    @Test
    void thePhilosophersDeadlockOnceEachHoldsOneFork() {
        CspVerdict verdict = CHECKER.deadlockFree(table(5, false));
        assertThat(verdict).hasFailed(DEADLOCK);
        assertThat(verdict.counterexample().orElseThrow().trace())
                .containsExactlyInAnyOrder("0 takes 0", "1 takes 1", "2 takes 2", "3 takes 3", "4 takes 4");
    }

    @Test
    void theAsymmetricTableDoesNotDeadlock() {
        assertThat(CHECKER.deadlockFree(table(5, true))).hasPassed();
    }

    @Test
    void internalAndExternalChoiceAreTraceEquivalentButDifferInFailures() {
        assertThat(CHECKER.refines(INTERNAL, TRACES, EXTERNAL)).hasPassed();
        assertThat(CHECKER.refines(EXTERNAL, TRACES, INTERNAL)).hasPassed();
        assertThat(CHECKER.refines(EXTERNAL, FAILURES, INTERNAL)).hasPassed();
        assertThat(CHECKER.refines(INTERNAL, FAILURES, EXTERNAL))
                .hasFailed(REFUSAL)
                .hasTrace("coin");
        assertThat(CHECKER.deterministic(EXTERNAL)).hasPassed();
        assertThat(CHECKER.deterministic(INTERNAL)).hasFailed(NONDETERMINISM).hasTrace("coin");
    }

    @Test
    void failurePrintsTheTraceTheStepThatBrokeAndWhatWasAllowed() {
        assertThat(CHECKER.refines(INTERNAL, FAILURES, EXTERNAL.as("Menu")).toString())
                .isEqualTo("""
                Machine refines Menu in failures: failed
                  trace:   coin
                  broke:   in Paid choosing tea it offers [tea], but the specification offers at least [coffee, tea]
                  allowed: coffee, tea
                  path:    Idle --coin--> Paid
                           Paid --(<choose>)--> Paid choosing tea""");
    }

    @Test
    void onlyFailuresDivergencesSeesAHiddenLoop() {
        CspProcess brewing = teaOrCoffee()
                .on("Paid", "stir", "Stirred")
                .on("Stirred", "rest", "Paid")
                .build()
                .hide("stir", "rest");
        assertThat(CHECKER.refines(brewing, FAILURES, EXTERNAL)).hasPassed();
        CspVerdict verdict = CHECKER.refines(brewing, FAILURES_DIVERGENCES, EXTERNAL);
        assertThat(verdict).hasFailed(DIVERGENCE).hasTrace("coin");
        assertThat(verdict.counterexample().orElseThrow().path())
                .map(Transition::event)
                .containsExactly("coin", "stir", "rest");
        assertThat(CHECKER.refines(once("coin", "soup"), FAILURES_DIVERGENCES, brewing))
                .hasPassed();
    }

    @Test
    void aLongButFiniteHiddenRunIsNoDivergence() {
        String[] steps = Collections.nCopies(20_000, "h").toArray(String[]::new);
        assertThat(CHECKER.divergenceFree(once(steps).hide("h"))).hasPassed();
    }

    @Test
    void anImplementationMayEndOnlyWhereItsSpecificationMay() {
        assertThat(CHECKER.refines(once("a"), TRACES, once("a", "b")))
                .hasFailed(END)
                .hasTrace("a");
    }

    @Test
    void everyListedSpecificationIsChecked() {
        CspProcess noTea = EXTERNAL.without("Paid", "tea").as("NoTea");
        CspProcess noCoffee = EXTERNAL.without("Paid", "coffee").as("NoCoffee");
        CspVerdict verdict = CHECKER.refines(EXTERNAL, TRACES, INTERNAL, noTea, noCoffee);
        assertThat(verdict).hasFailed(EVENT).hasTrace("coin", "tea");
        assertThat(verdict.toString()).contains("NoTea in traces: failed", "NoCoffee in traces: failed");
        assertThat(CHECKER.refinement(EXTERNAL, noCoffee, noTea).check(Trace.of("coin", "tea")))
                .singleElement()
                .hasToString("NoTea at #1: step 2 of 2, 'tea', is not allowed in Paid; allowed there: coffee");
        assertThatIllegalArgumentException().isThrownBy(() -> CHECKER.refines(EXTERNAL, TRACES));
    }

    @Test
    void aGoodRunDoesNotExcuseABadSideBranch() {
        CspProcess spec = teaOrCoffee().terminal("Idle").build();
        CspProcess model =
                teaOrCoffee().on("Paid", "keep", "Idle").terminal("Idle").build();
        Trace run = Trace.of("coin", "tea");
        assertThat(CHECKER.refinement(spec, FAILURES, spec).check(run)).isEmpty();
        assertThat(CHECKER.refinement(spec, FAILURES, spec).check(Trace.of("coin")))
                .hasSize(1);
        assertThat(CHECKER.refinement(model, TRACES, spec).check(run))
                .singleElement()
                .asString()
                .contains("coin, keep");
        assertThat(CHECKER.maxStates(1).refinement(spec, TRACES, spec).check(run))
                .singleElement()
                .matches(v -> !v.conclusive());
    }

    @Test
    void sameNamedProcessesGetTheirOwnVerdicts() {
        assertThat(INTERNAL.name()).isEqualTo(EXTERNAL.name());
        assertThat(CHECKER.refines(INTERNAL, FAILURES, INTERNAL)).hasPassed();
        assertThat(CHECKER.refines(INTERNAL, FAILURES, EXTERNAL)).hasFailed(REFUSAL);
        assertThat(CHECKER.refines(EXTERNAL, FAILURES, EXTERNAL)).hasPassed();
    }

    @Test
    void aSearchCutShortIsInconclusive() {
        CspProcess switches = switches(10);
        assertThat(CHECKER.maxStates(1024).deadlockFree(switches)).hasPassed();
        CspVerdict truncated = CHECKER.maxStates(1023).deadlockFree(switches);
        assertThat(truncated).isInconclusive();
        assertThat(truncated.counterexample()).isEmpty();
        assertThat(truncated.toString()).contains("more than 1023 states", "64 seeded runs");
        assertThat(CHECKER.timeout(Duration.ofNanos(1)).deadlockFree(switches)).isInconclusive();
        assertThat(CHECKER.maxStates(100).runs(1, 1).deterministic(switches)).isInconclusive();
        assertThatThrownBy(() -> assertThat(truncated).hasPassed()).hasMessageContaining("inconclusive");
    }

    @Test
    void theSearchCanBeRecordedAsEvidence() {
        TraceCollector search = TraceCollector.create(TraceSettings.detailed()
                .withDurations(false)
                .withEnabledSets(true)
                .withRefusals(true)
                .withDivergences(true));
        CHECKER.traced(search)
                .divergenceFree(CspProcess.named("P")
                        .on("A", "go", "B")
                        .on("B", "spin", "B")
                        .hidden("spin")
                        .observable("x", "y")
                        .build());
        assertThat(search.finish().events())
                .map(event -> event.name() + event.extras())
                .containsExactly(
                        "state_expand[1]",
                        "enabled_set_sample[1]",
                        "refusal_snapshot[2]",
                        "state_expand[1]",
                        "enabled_set_sample[0]",
                        "divergence_detect[1]",
                        "go[]",
                        "spin[]");

        TraceCollector runs = TraceCollector.create(TraceSettings.defaults());
        Timing late = Timing.limits().wcet("b", Duration.ofMillis(2)).deadline("a", "b", Duration.ofMillis(1));
        CHECKER.maxStates(1).runs(1, 5).timing(late).traced(runs).deadlockFree(once("a", "b"));
        assertThat(runs.finish().names()).containsSubsequence("seed_start", "state_prune", "seed_end");
    }

    @Test
    void aHugeCompositionCostsOnlyWhatIsVisited() {
        CspProcess huge = switches(100);
        assertThat(huge.after("on3", "on99").accepts()).contains("off99").doesNotContain("on99");
        CspProcess lastOnly = CspProcess.named("Last")
                .on("A", "on99", "B")
                .on("B", "off99", "A")
                .build();
        CspVerdict verdict = CHECKER.refines(lastOnly, TRACES, huge);
        assertThat(verdict).hasPassed();
        assertThat(CHECKER.deadlockFree(huge.parallel(lastOnly, huge.alphabet()))
                        .states())
                .isEqualTo(2);
    }

    @Test
    void seededRunsFindADeadlockPastTheBoundAndTheirSeedReplaysIt() {
        ModelChecker bounded = CHECKER.maxStates(10).seed(100).runs(64, 40);
        CspVerdict verdict = bounded.deadlockFree(table(6, false));
        assertThat(verdict).hasFailed(DEADLOCK);
        long seed = Long.parseLong(verdict.notes().get(0).replaceAll("\\D", ""));
        assertThat(bounded.seed(seed).runs(1, 40).deadlockFree(table(6, false))).hasToString(verdict.toString());
    }

    @Test
    void aSeedTakesTheSameRunInEveryJvm() {
        CspProcess racers = Stream.of("a", "b", "c")
                .map(name -> once(name, name).parallel(Set.of(name), once(name, name, name), Set.of(name)))
                .reduce(CspProcess::interleave)
                .orElseThrow();
        assertThat(CHECKER.maxStates(1)
                        .seed(5)
                        .scheduler(Scheduler.preemptive(2, 1))
                        .deadlockFree(racers))
                .hasTrace("c", "a", "c", "b", "a", "b");
    }

    @Test
    void aRaceShowsUnderPreemptionOrOnTwoProcessorsButNotOnOneCooperativeOne() {
        CspProcess racers = once("read", "write").interleave(once("read", "write"));

        // Every move out of a visited state is judged, so the race is made to show only two steps later.
        CspProcess spec = CspProcess.named("NoLostUpdate")
                .on("0", "read", "1")
                .on("1", "write", "2")
                .on("2", "read", "3")
                .on("3", "write", "4")
                .on("1", "read", "Both")
                .on("Both", "write", "Lost")
                .terminal("4")
                .build();
        ModelChecker bounded = CHECKER.maxStates(1);

        assertThat(bounded.scheduler(Scheduler.cooperative(1)).refines(racers, TRACES, spec))
                .isInconclusive();
        assertThat(bounded.scheduler(Scheduler.preemptive(1, 2)).refines(racers, TRACES, spec))
                .isInconclusive();
        for (Scheduler scheduler : List.of(Scheduler.cooperative(2), Scheduler.preemptive(1, 1))) {
            assertThat(bounded.scheduler(scheduler).refines(racers, TRACES, spec))
                    .hasTrace("read", "read", "write", "write");
        }
    }
}
