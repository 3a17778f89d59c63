package io.tightbeam.test;

import static java.util.Objects.requireNonNull;

import io.tightbeam.test.check.TraceCheck;
import io.tightbeam.test.check.Violation;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs some code in an environment, records its trace, and holds that to every check. Immutable.
 *
 * <pre>{@code
 * Scenario.named("ping")
 *         .check(spec, process)
 *         .run(TestEnvironment.servlet(PingServlet::create), (trace, client) -> {
 *             trace.event("answered", client.servlet("ping", Ping.class, Pong.class).call(new Ping("hi")));
 *         });
 * }</pre>
 */
public final class Scenario {
    /** The code of a scenario that needs no environment. */
    @FunctionalInterface
    public interface Body {
        /** Acts, on the test's thread. */
        void run(TraceCollector trace) throws Exception;
    }

    /** The code of a scenario, given what its environment has started. */
    @FunctionalInterface
    public interface Stimulus<T> {
        /** Acts, on the test's thread. */
        void run(TraceCollector trace, T subject) throws Exception;
    }

    private final String name;
    private final List<TraceCheck> checks;
    private final Supplier<TraceCollector> collectors;
    private final Consumer<ScenarioResult> onPass;
    private final Consumer<ScenarioResult> onFail;
    private final boolean expectsViolation;

    private Scenario(
            String name,
            List<TraceCheck> checks,
            Supplier<TraceCollector> collectors,
            Consumer<ScenarioResult> onPass,
            Consumer<ScenarioResult> onFail,
            boolean expectsViolation) {
        this.name = requireNonNull(name, "name");
        this.checks = checks;
        this.collectors = collectors;
        this.onPass = onPass;
        this.onFail = onFail;
        this.expectsViolation = expectsViolation;
    }

    /** Starts a scenario that records with {@link TraceSettings#detailed()}. */
    public static Scenario named(String name) {
        return new Scenario(
                name,
                List.of(),
                () -> TraceCollector.create(TraceSettings.detailed()),
                result -> {},
                result -> {},
                false);
    }

    /** Adds checks of any layer. All are run, however many fail. */
    public Scenario check(TraceCheck... more) {
        return check(List.of(more));
    }

    /** Adds checks, such as every version of a spec. */
    public Scenario check(Collection<? extends TraceCheck> more) {
        List<TraceCheck> all =
                Stream.<TraceCheck>concat(checks.stream(), more.stream()).toList();
        return new Scenario(name, all, collectors, onPass, onFail, expectsViolation);
    }

    /**
     * Declares labels besides the events of the processes. Once any name is declared, by either means, a run is
     * inconclusive if a check looks for a name that is neither declared nor recorded, or the code records a label that no
     * check knows.
     */
    public Scenario labels(String... labels) {
        return check(new Spelling.Labels(Set.copyOf(List.of(labels))));
    }

    /** Records each run in a new collector with these settings. */
    public Scenario settings(TraceSettings settings) {
        requireNonNull(settings, "settings");
        return new Scenario(name, checks, () -> TraceCollector.create(settings), onPass, onFail, expectsViolation);
    }

    /**
     * Records in this collector: one with a clock or log of its own, or an application's bean. Each run first discards
     * what it holds, so runs that share it must not overlap.
     */
    public Scenario trace(TraceCollector collector) {
        if (!collector.isEnabled()) {
            throw new IllegalArgumentException("The collector is off, so there would be no trace to check");
        }
        return new Scenario(name, checks, () -> collector, onPass, onFail, expectsViolation);
    }

    /** Adds a hook for a run that has passed. By throwing, it fails the run after all. */
    public Scenario onPass(Consumer<ScenarioResult> hook) {
        return new Scenario(name, checks, collectors, onPass.andThen(hook), onFail, expectsViolation);
    }

    /** Adds a hook for a run that fails, for whatever reason. What it throws is added to the failure. */
    public Scenario onFail(Consumer<ScenarioResult> hook) {
        return new Scenario(name, checks, collectors, onPass, onFail.andThen(hook), expectsViolation);
    }

    /** Turns the verdict round: a run passes only if a check finds a violation, none is inconclusive and nothing throws. */
    public Scenario expectingViolation() {
        return new Scenario(name, checks, collectors, onPass, onFail, true);
    }

    /** Runs {@code body} in the bare environment, which starts nothing. */
    public ScenarioResult run(Body body) {
        return run(TestEnvironment.Context::trace, (trace, subject) -> body.run(trace));
    }

    /**
     * Starts {@code environment}, runs {@code stimulus}, stops the environment, and then checks the trace.
     *
     * @throws AssertionError with the violations and the trace, if the run fails
     */
    public <T> ScenarioResult run(TestEnvironment<T> environment, Stimulus<? super T> stimulus) {
        TraceCollector trace = collectors.get();
        trace.rotate();
        // A check that counts hidden events must know whether their absence means anything.
        (trace.records(EventKind.HANDLER_ENTER) ? trace : trace.tagged(Findings.NO_DETAIL))
                .draft(EventKind.START)
                .emit();
        Throwable failure = null;
        try (Resources resources = new Resources(trace)) {
            stimulus.run(trace, environment.start(resources));
        } catch (Exception | AssertionError e) {
            if (e instanceof RuntimeException unchecked && isAssumption(e.getClass())) {
                throw unchecked;
            }
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            failure = e;
        }
        trace.draft(failure == null ? EventKind.END : EventKind.ERROR).emit();
        return conclude(new ScenarioResult(name, trace.rotate(), checks, failure));
    }

    private ScenarioResult conclude(ScenarioResult result) {
        List<Violation> violations = result.violations();
        boolean asExpected = expectsViolation
                ? !violations.isEmpty() && violations.stream().allMatch(Violation::conclusive)
                : violations.isEmpty();
        AssertionError error;
        if (result.failure().isPresent()) {
            error = new AssertionError(result.toString(), result.failure().get());
        } else if (!asExpected) {
            error = new AssertionError(
                    expectsViolation ? result.report("was to end in a definite violation, but did not") : result);
        } else {
            try {
                onPass.accept(result);
                return result;
            } catch (RuntimeException | AssertionError e) {
                error = new AssertionError(result.report("was refused by a hook: " + e.getMessage()), e);
            }
        }
        try {
            onFail.accept(result);
        } catch (RuntimeException | AssertionError e) {
            error.addSuppressed(e);
        }
        throw error;
    }

    /** A failed assumption skips a test. It is known by name, as the kit needs no particular test framework. */
    private static boolean isAssumption(@Nullable Class<?> type) {
        return type != null
                && (type.getName().equals("org.opentest4j.TestAbortedException") || isAssumption(type.getSuperclass()));
    }

    /** What an environment has started, closed last first and whatever else fails. */
    private static final class Resources implements TestEnvironment.Context, AutoCloseable {
        private final TraceCollector trace;
        private final Deque<AutoCloseable> open = new ArrayDeque<>();

        Resources(TraceCollector trace) {
            this.trace = trace;
        }

        @Override
        public TraceCollector trace() {
            return trace;
        }

        @Override
        public <R extends AutoCloseable> R closing(R resource) {
            open.push(resource);
            return resource;
        }

        @Override
        public void close() throws Exception {
            if (!open.isEmpty()) {
                try (AutoCloseable earlier = this) {
                    open.pop().close();
                }
            }
        }
    }
}
