package io.tightbeam.apsl;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.tester.Outcome;
import io.tightbeam.apsl.internal.tester.Plan;
import io.tightbeam.apsl.internal.tester.Run;
import io.tightbeam.apsl.internal.tester.TraceFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tests a server against an actor, by playing its peer over TCP.
 *
 * <pre>{@code
 * Tester.of(Specification.bundled("websocket"), "EchoServer", address).seed(7).run().assertPassed();
 * }</pre>
 *
 * <p>It sends only what the actor takes in every state that it may be in, and reports only what no order of events can
 * explain. A tester is immutable: each setting returns a new one.
 */
public final class Tester {
    private static final Duration MAX_WAIT = Duration.ofDays(1);

    private final Specification specification;
    private final Actor actor;
    private final InetSocketAddress address;
    private Strategy strategy = Strategy.PLANNING;
    private Generation generation = Generation.defaults();
    private long seed;
    private int steps = 500;
    private Duration timeout = Duration.ofSeconds(5);
    private Duration quiet = Duration.ofMillis(50);
    private boolean invalidMessages = true;
    private Consumer<Message> observer = message -> {};
    private @Nullable Path reports;

    private Tester(Specification specification, Actor actor, InetSocketAddress address) {
        this.specification = specification;
        this.actor = actor;
        this.address = address;
    }

    /** Returns a tester of the server at {@code address}, which is to behave as {@code actor} on each connection. */
    public static Tester of(Specification specification, String actor, InetSocketAddress address) {
        if (address.isUnresolved()) {
            throw new IllegalArgumentException("The host " + address.getHostString() + " is unknown");
        }
        return new Tester(specification, specification.actor(actor), address);
    }

    /** The default is {@link Strategy#PLANNING}. */
    public Tester strategy(Strategy strategy) {
        return with(copy -> copy.strategy = requireNonNull(strategy, "strategy"));
    }

    public Tester generation(Generation generation) {
        return with(copy -> copy.generation = requireNonNull(generation, "generation"));
    }

    /** The default is 0. A run repeats as long as the server answers alike, and sends nothing of its own accord. */
    public Tester seed(long seed) {
        return with(copy -> copy.seed = seed);
    }

    /** A step sends a message, receives one, waits, or ends a connection. The default is 500. */
    public Tester steps(int steps) {
        if (steps < 1) {
            throw new IllegalArgumentException("steps is " + steps + "; expected at least 1");
        }
        return with(copy -> copy.steps = steps);
    }

    /** How long the server may take over what it owes. The default is 5 s. */
    public Tester timeout(Duration timeout) {
        return with(copy -> copy.timeout = requireWait("timeout", timeout));
    }

    /** How long to wait for what the server may send but need not. It cannot cause a failure. The default is 50 ms. */
    public Tester quiet(Duration quiet) {
        return with(copy -> copy.quiet = requireWait("quiet", quiet));
    }

    /** Whether to send invalid messages where the actor says what follows one. The default is true. */
    public Tester invalidMessages(boolean send) {
        return with(copy -> copy.invalidMessages = send);
    }

    /** Shows each message received to {@code observer}, on the thread of the run. What it throws ends the run. */
    public Tester onReceive(Consumer<Message> observer) {
        return with(copy -> copy.observer = requireNonNull(observer, "observer"));
    }

    /** Has each run write {@code Actor-strategy-seed.html} there, and on failure {@code Actor-strategy-seed.trace}. */
    public Tester reportsIn(Path directory) {
        return with(copy -> copy.reports = requireNonNull(directory, "directory"));
    }

    /**
     * Runs the test, and shrinks a failure, on this thread.
     *
     * @throws UncheckedIOException if the first connection cannot be made, or a report cannot be written
     * @throws IllegalArgumentException if an override names no field or type
     */
    public TestReport run() {
        String name = strategy.name().toLowerCase(Locale.ROOT);
        Outcome outcome = start(plan()).explore(strategy, seed, steps);
        return saved(new TestReport(actor, name + ", seed " + seed, outcome), name + "-" + seed);
    }

    /**
     * Sends the inputs of a {@linkplain Failure#trace() trace} again, and judges what comes back.
     *
     * @throws SpecificationException if the file is malformed, or holds bytes that the specification does not allow
     * @throws IllegalArgumentException if the actor cannot take its inputs in that order
     */
    public TestReport replay(Path trace) {
        Plan plan = plan();
        return saved(new TestReport(actor, "replay", start(plan).replay(TraceFile.read(trace, plan))), "replay");
    }

    private Plan plan() {
        Map<String, TypeDef.RecordDef> messages = specification.definitions();
        return new Plan(
                actor, messages, generation.generator(messages.values()), address, timeout, quiet, invalidMessages);
    }

    private Run start(Plan plan) {
        if (reports != null) {
            try {
                Files.createDirectories(reports);
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot make the directory " + reports + " (" + e + ")", e);
            }
        }
        return new Run(plan, message -> observer.accept(new Message(message)));
    }

    private TestReport saved(TestReport report, String run) {
        if (reports != null) {
            String stem = actor.process().name() + "-" + run;
            try {
                Files.writeString(reports.resolve(stem + ".html"), report.toHtml());
                if (report.failure().isPresent()) {
                    Files.writeString(
                            reports.resolve(stem + ".trace"),
                            report.failure().get().trace());
                }
            } catch (IOException e) {
                throw new UncheckedIOException("Cannot write to " + reports + " (" + e + "). " + report, e);
            }
        }
        return report;
    }

    private static Duration requireWait(String name, Duration wait) {
        if (wait.compareTo(Duration.ofMillis(1)) < 0 || wait.compareTo(MAX_WAIT) > 0) {
            throw new IllegalArgumentException(name + " is " + wait + "; expected 1 ms to 1 day");
        }
        return wait;
    }

    private Tester with(Consumer<Tester> change) {
        Tester copy = new Tester(specification, actor, address);
        copy.strategy = strategy;
        copy.generation = generation;
        copy.seed = seed;
        copy.steps = steps;
        copy.timeout = timeout;
        copy.quiet = quiet;
        copy.invalidMessages = invalidMessages;
        copy.observer = observer;
        copy.reports = reports;
        change.accept(copy);
        return copy;
    }
}
