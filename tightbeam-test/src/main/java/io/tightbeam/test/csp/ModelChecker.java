package io.tightbeam.test.csp;

import static java.util.Objects.requireNonNull;

import io.tightbeam.test.check.TraceCheck;
import io.tightbeam.test.check.Violation;
import io.tightbeam.test.csp.internal.Budget;
import io.tightbeam.test.csp.internal.Events;
import io.tightbeam.test.csp.internal.LimitException;
import io.tightbeam.test.csp.internal.StateStore;
import io.tightbeam.test.timing.Timing;
import io.tightbeam.test.timing.internal.Durations;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.TraceCollector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides claims about every run of a process. Immutable: each setting returns a new checker.
 *
 * <p>A claim passes only if the whole state space was searched, and otherwise fails with a counterexample of the fewest
 * observable events. If the space outgrows a bound, seeded random runs go on looking. They can find a counterexample,
 * which need not be a shortest one, but if they do not, the verdict is inconclusive.
 */
public final class ModelChecker {
    private static final int ROOM_FOR_A_RUN = 100_000;
    private static final int MOST_STEPS = 1_000_000;

    private int maxStates = 1_000_000;
    private Duration timeout = Duration.ofSeconds(60);
    private long seed;
    private int runs = 64;
    private int steps = 128;
    private Scheduler scheduler = Scheduler.cooperative(Integer.MAX_VALUE);
    private @Nullable Timing timing;
    private TraceCollector collector = TraceCollector.off();

    private ModelChecker() {}

    /** Returns a checker that searches a million states for up to a minute, and past that tries 64 runs of 128 steps. */
    public static ModelChecker create() {
        return new ModelChecker();
    }

    /** Bounds the exhaustive search, and the normal form of a specification. */
    public ModelChecker maxStates(int maxStates) {
        return with(copy -> copy.maxStates = within("maxStates", maxStates, StateStore.MOST_STATES));
    }

    /** Bounds the time of the exhaustive search, and again that of the seeded runs together. */
    public ModelChecker timeout(Duration timeout) {
        Durations.positive("timeout", timeout);
        return with(copy -> copy.timeout = timeout);
    }

    /** Sets how many seeded runs follow a search that reached a bound, and how many steps each may take. */
    public ModelChecker runs(int runs, int steps) {
        return with(copy -> {
            copy.runs = within("runs", runs, Integer.MAX_VALUE);
            copy.steps = within("steps", steps, MOST_STEPS);
        });
    }

    /** Sets the seed of the first run. The others count up from it, and the default is zero. */
    public ModelChecker seed(long seed) {
        return with(copy -> copy.seed = seed);
    }

    /** Sets how seeded runs are scheduled. By default every part has a processor. */
    public ModelChecker scheduler(Scheduler scheduler) {
        return with(copy -> copy.scheduler = requireNonNull(scheduler, "scheduler"));
    }

    /**
     * Makes each event take its worst-case execution time, and prunes the branches that then miss a guard or a deadline.
     * The verdict lists them, and cannot be a pass if there are any. Without this, guards play no part.
     * A claim then throws {@link IllegalArgumentException} if a limit is on an event that its processes lack.
     */
    public ModelChecker timing(Timing timing) {
        return with(copy -> copy.timing = requireNonNull(timing, "timing"));
    }

    /**
     * Records the search itself, as evidence: states expanded and pruned, seeds, the steps of a counterexample, and the
     * enabled sets, refusals and divergences that the collector's settings ask for.
     */
    public ModelChecker traced(TraceCollector collector) {
        return with(copy -> copy.collector = requireNonNull(collector, "collector"));
    }

    /** Claims that {@code process} never comes to rest where it can neither go on nor end. */
    public CspVerdict deadlockFree(CspProcess process) {
        return decide(process + " is free of deadlock", process.network(), budget -> new Claim.DeadlockFree());
    }

    /** Claims that {@code process} can never take hidden steps for ever. */
    public CspVerdict divergenceFree(CspProcess process) {
        return decide(process + " is free of divergence", process.network(), budget -> new Claim.DivergenceFree());
    }

    /** Claims that {@code process} never diverges, and after no trace can both take and refuse an event. */
    public CspVerdict deterministic(CspProcess process) {
        Network network = process.network();
        return decide(
                process + " is deterministic",
                network,
                budget -> new Claim.Deterministic(new NormalForm(network, budget), network.events()));
    }

    /**
     * Claims that {@code implementation} refines every one of {@code specifications}. The verdict is the worst, and prints
     * them all. An event that a specification lacks is forbidden, so {@linkplain CspProcess#hideAllBut hide} the rest.
     */
    public CspVerdict refines(CspProcess implementation, Semantics semantics, CspProcess... specifications) {
        String model = semantics.name().toLowerCase(Locale.ROOT).replace('_', '-');
        List<CspVerdict> verdicts = new ArrayList<>();
        for (CspProcess specification : some(specifications)) {
            Events events = new Events();
            Network spec = specification.compile(events);
            CspVerdict verdict = decide(
                    implementation + " refines " + specification + " in " + model,
                    implementation.compile(events),
                    budget -> new Claim.Refines(new NormalForm(spec, budget), semantics, events));
            verdicts.add(verdict.noting(guardsLeftAside(spec)));
        }
        return CspVerdict.all(verdicts);
    }

    /**
     * Returns the check that a recorded trace is a trace of every one of {@code specifications}, each seeing the events
     * of its own alphabet. The run need not have ended. A single run shows no refusals, so this is trace refinement.
     */
    public TraceCheck refinement(CspProcess... specifications) {
        List<CspProcess> all = some(specifications);
        return new ModelCheck(
                all,
                trace -> all.stream()
                        .flatMap(specification -> Validation.of(specification, trace, false).stream())
                        .toList());
    }

    /**
     * Returns the check that a recorded trace is a complete run of {@code model}, and that the model {@linkplain #refines
     * refines} the specifications on the branches that the run did not take as well. The search happens once, now.
     */
    public TraceCheck refinement(CspProcess model, Semantics semantics, CspProcess... specifications) {
        List<Violation> ofModel = refines(model, semantics, specifications).violations(model.name());
        return new ModelCheck(
                List.of(model),
                trace -> Stream.concat(model.check(trace).stream(), ofModel.stream())
                        .toList());
    }

    private CspVerdict decide(String text, Network network, Function<Budget, Claim> claim) {
        Clockwork clockwork = timing == null ? null : new Clockwork(network, timing);
        Budget budget = new Budget(maxStates, timeout);
        Search search = new Search(new Product(network, claim.apply(budget), clockwork, collector), budget);
        CspVerdict verdict;
        try {
            Counterexample found = search.exhaust();
            if (found != null) {
                verdict = CspVerdict.failed(text, found, search.states());
            } else if (clockwork != null && clockwork.pruned() > 0) {
                verdict = CspVerdict.inconclusive(
                        text, "timing pruned " + clockwork.pruned() + " of its branches", search.states());
            } else {
                verdict = CspVerdict.passed(text, search.states());
            }
        } catch (LimitException limit) {
            String reason = String.valueOf(limit.getMessage());
            verdict = sample(
                    text,
                    reason,
                    search.states(),
                    room -> new Product(network, claim.apply(room), clockwork, collector));
        }
        return verdict.noting(clockwork == null ? guardsLeftAside(network) : clockwork.reasons());
    }

    private CspVerdict sample(String text, String reason, int states, Function<Budget, Product> product) {
        Budget budget = new Budget(Math.max(maxStates, ROOM_FOR_A_RUN), timeout);
        int run = 0;
        String cutShort = "";
        try {
            for (; run < runs; run++) {
                // Random's algorithm is fixed by its contract, but it starts alike from seeds that are close.
                Random random = new Random((seed + run) * 0x9E3779B97F4A7C15L);
                collector.draft(EventKind.SEED_START).extra(seed + run).emit();
                Counterexample found = Search.walk(product.apply(budget), budget, steps, scheduler.start(random));
                collector.draft(EventKind.SEED_END).extra(seed + run).emit();
                if (found != null) {
                    String note = "Found by the run with seed " + (seed + run) + ", so a shorter one may exist";
                    return CspVerdict.failed(text, found, states).noting(List.of(note));
                }
            }
        } catch (LimitException limit) {
            cutShort = " before " + limit.getMessage();
        }
        return CspVerdict.inconclusive(text, reason, states)
                .noting(List.of(run + " seeded runs of up to " + steps + " steps found nothing" + cutShort));
    }

    private static List<String> guardsLeftAside(Network network) {
        return network.hasGuards() ? List.of("The guards of " + network.name() + " were not evaluated") : List.of();
    }

    private static List<CspProcess> some(CspProcess[] specifications) {
        if (specifications.length == 0) {
            throw new IllegalArgumentException("A refinement needs at least one specification");
        }
        return List.of(specifications);
    }

    static int within(String name, int value, int most) {
        if (value < 1 || value > most) {
            throw new IllegalArgumentException(name + " is " + value + " but must be from 1 to " + most);
        }
        return value;
    }

    private ModelChecker with(Consumer<ModelChecker> change) {
        ModelChecker copy = new ModelChecker();
        copy.maxStates = maxStates;
        copy.timeout = timeout;
        copy.seed = seed;
        copy.runs = runs;
        copy.steps = steps;
        copy.scheduler = scheduler;
        copy.timing = timing;
        copy.collector = collector;
        change.accept(copy);
        return copy;
    }
}
