package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.Failure;
import io.tightbeam.apsl.Strategy;
import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.generate.Generator;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.wire.Instance;
import io.tightbeam.apsl.internal.wire.Reading;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One run: connection after connection, until the steps are spent or there is a fault. */
public final class Run {
    /** Bounds the inputs that may be unread, and so the cost of a step and the length of a trace. */
    private static final int MAX_EVENTS_PER_CONNECTION = 1000;

    private static final int CANDIDATES = 4;
    private static final int CHOOSY_SENDS = 8;

    private final Plan plan;
    private final Consumer<Instance> observer;
    private final MessageCoverage messages;
    private final BitSet covered = new BitSet();
    private final Map<String, Integer> sends = new HashMap<>();
    private final Set<String> unbreakable = new HashSet<>();
    private int steps;
    private int connections;
    private int mostCovered;
    private int lastGain;

    /** Takes the plan, and who is to see each message received. */
    public Run(Plan plan, Consumer<Instance> observer) {
        this.plan = plan;
        this.messages = new MessageCoverage(plan.messages().values());
        this.observer = observer.andThen(messages::add);
    }

    public Outcome explore(Strategy strategy, long seed, int budget) {
        // Random's first draws are much alike for seeds that are close.
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Explorer explorer = strategy == Strategy.GREEDY
                ? new GreedyWalk(plan.actor(), random)
                : new Planner(plan.actor(), random, messages::hasUnreached);
        Session session = connect();
        while (true) {
            try (Session open = session) {
                explorer.connected();
                boolean goesOn = true;
                while (goesOn && steps < budget && !open.isOver() && open.events.size() < MAX_EVENTS_PER_CONNECTION) {
                    steps++;
                    goesOn = open.takeOutput() || act(open, explorer, random);
                    progress(open);
                }
                open.settle(plan.quiet());
                covered.or(progress(open));
            } catch (Fault fault) {
                session.close();
                covered.or(session.knowledge.certain());
                return outcome(new Shrinker(plan, Finding.of(fault, session)).shrink());
            }
            if (steps >= budget) {
                return outcome(null);
            }
            try {
                session = connect();
            } catch (UncheckedIOException e) {
                return outcome(unreachable(e, session));
            }
        }
    }

    /** Sends recorded inputs on one connection, and then sees whether the server takes another. */
    public Outcome replay(List<Input> inputs) {
        Session session = connect();
        Finding finding = null;
        try (session) {
            try {
                for (Input input : inputs) {
                    if (!Shrinker.offer(plan, session, input)) {
                        throw new IllegalArgumentException("The trace does not fit "
                                + plan.actor().process().name() + ", which cannot take " + input.title() + " as input "
                                + (session.inputs.size() + 1));
                    }
                    Reading.of(plan.defs(List.of(input.label())), Bits.of(input.bytes()))
                            .matches()
                            .forEach(messages::add);
                }
                session.settle(plan.quiet());
            } catch (Fault fault) {
                finding = Finding.of(fault, session);
            }
            steps = session.events.size();
            covered.or(progress(session));
        }
        if (finding == null) {
            try {
                connect().close();
            } catch (UncheckedIOException e) {
                finding = unreachable(e, session);
            }
        }
        return outcome(finding == null ? null : finding.shrunkTo(finding));
    }

    private static Finding unreachable(UncheckedIOException refusal, Session last) {
        return Finding.of(
                new Fault(Failure.Kind.UNREACHABLE, refusal.getMessage() + ", after this connection had ended"), last);
    }

    private Session connect() {
        try {
            Session session = new Session(plan, observer);
            connections++;
            return session;
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "Cannot connect to " + plan.address().getHostString() + ":"
                            + plan.address().getPort() + " (" + e.getMessage() + ")",
                    e);
        }
    }

    /** Makes one move, and returns whether the connection is to stay. */
    private boolean act(Session session, Explorer explorer, Random random) throws Fault {
        Set<String> sendable = new LinkedHashSet<>(session.knowledge.sendable());
        Set<String> resting = session.knowledge.resting();
        if (!plan.invalidMessages() || unbreakable.containsAll(resting)) {
            sendable.remove(Actor.INVALID);
        }
        String move = explorer.decide(session.knowledge, sendable, progress(session));
        if (move.equals(Explorer.RESTART)) {
            return false;
        } else if (move.equals(Explorer.WAIT)) {
            return session.receive(plan.quiet()) || !sendable.isEmpty();
        } else if (!move.equals(Actor.INVALID)) {
            session.send(valid(move, explorer instanceof Planner, random));
            return true;
        }
        List<TypeDef.RecordDef> known = plan.defs(plan.actor().triggers());
        List<TypeDef.RecordDef> named =
                plan.defs(plan.actor().triggers(resting.iterator().next()));
        Optional<Generator.Invalid> invalid = plan.generator().invalid(named.isEmpty() ? known : named, known, random);
        if (invalid.isPresent()) {
            session.send(new Input(
                    Actor.INVALID, invalid.get().field(), invalid.get().bytes()));
        } else {
            unbreakable.addAll(resting);
        }
        return true;
    }

    /** Makes a message. A choosy strategy at first makes several, and takes the one that reaches the most that is new. */
    private Input valid(String name, boolean choosy, Random random) {
        int candidates = choosy && messages.hasUnreached(name) && sends.merge(name, 1, Integer::sum) <= CHOOSY_SENDS
                ? CANDIDATES
                : 1;
        Instance message = Stream.generate(() -> plan.generator().valid(plan.def(name), random))
                .limit(candidates)
                .max(Comparator.comparingLong(messages::gain))
                .orElseThrow();
        messages.add(message);
        return Input.of(message);
    }

    private BitSet progress(Session session) {
        BitSet all = session.knowledge.certain();
        all.or(covered);
        if (all.cardinality() > mostCovered) {
            mostCovered = all.cardinality();
            lastGain = steps;
        }
        return all;
    }

    private Outcome outcome(@Nullable Finding finding) {
        return new Outcome(steps, connections, lastGain, messages.result(), covered, finding);
    }
}
