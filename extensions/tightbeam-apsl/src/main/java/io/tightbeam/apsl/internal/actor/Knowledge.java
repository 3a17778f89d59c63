package io.tightbeam.apsl.internal.actor;

import static java.util.Objects.requireNonNull;

import io.tightbeam.test.csp.Transition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Every way in which the actor may have got through one connection so far.
 *
 * <p>The tester knows the order of its inputs and of the actor's outputs, but not how the two interleaved at the actor.
 * So a possibility is a state and the number of inputs read, and an output is wrong only if none can give it. With each
 * goes the set of transitions that lie on all paths to it.
 */
public final class Knowledge {
    private record Possibility(String state, int read) {}

    private record Sent(String label, Set<String> readings) {}

    private final Actor actor;
    private final List<Sent> sent = new ArrayList<>();
    private Map<Possibility, BitSet> possible;

    public Knowledge(Actor actor) {
        this.actor = actor;
        this.possible = closure(Map.of(new Possibility(actor.process().initialState(), 0), new BitSet()), false);
    }

    /** Notes an input, made as {@code label}, whose bytes are also an instance of each of {@code readings}. */
    public void sent(String label, Set<String> readings) {
        sent.add(new Sent(label, readings));
        possible = closure(possible, false);
    }

    /**
     * Notes an output that is an instance of each of {@code readings}, of which one must be {@link #expected}.
     *
     * @return false if it was not owed and leaves the actor where it was, as a heartbeat does
     */
    public boolean received(Set<String> readings) {
        boolean owed = states().stream()
                .filter(state -> !actor.volunteers(state))
                .flatMap(state -> actor.from(state).stream())
                .anyMatch(step -> Actor.isOutput(step) && readings.contains(Actor.label(step)));
        Set<Possibility> before = possible.keySet();
        Map<Possibility, BitSet> next = new LinkedHashMap<>();

        possible.forEach((from, taken) -> {
            if (actor.ignores(from.state(), readings)) {
                merge(next, from, taken);
            }
            for (Transition step : actor.from(from.state())) {
                if (Actor.isOutput(step) && readings.contains(Actor.label(step))) {
                    merge(next, new Possibility(step.to(), from.read()), with(taken, step));
                }
            }
        });
        possible = closure(next, false);
        return owed || !possible.keySet().equals(before);
    }

    /**
     * Notes that the connection ended, and returns whether the actor may have ended it.
     *
     * @param reset whether it was reset, which may have destroyed outputs on their way
     */
    public boolean closed(boolean reset) {
        Map<Possibility, BitSet> next = closure(possible, reset);
        next.keySet().removeIf(where -> !where.state().equals(Actor.EXIT));
        if (next.isEmpty()) {
            return false;
        }
        if (reset && !mayClose()) {
            // Nobody saw the outputs on the way there, so they are not covered.
            BitSet known = certain();
            next.replaceAll((where, taken) -> known);
        }
        possible = next;
        return true;
    }

    public boolean mayClose() {
        return states().contains(Actor.EXIT);
    }

    /** The messages that may come next, other than those that are ignored. */
    public Set<String> expected() {
        return Actor.labels(
                states().stream().flatMap(state -> actor.from(state).stream()).filter(Actor::isOutput));
    }

    public Set<String> states() {
        return statesOf(possible.keySet().stream());
    }

    /** The states in which the actor may have read everything and owe nothing. If there is none, it must act. */
    public Set<String> resting() {
        return statesOf(possible.keySet().stream().filter(this::rests));
    }

    /** The messages that the actor will take, whatever it sends or does unseen before it reads them. */
    public Set<String> sendable() {
        Set<String> common = null;
        for (Possibility where : closure(possible, true).keySet()) {
            if (where.read() == sent.size() && actor.listens(where.state())) {
                common = common == null ? new LinkedHashSet<>(actor.inputs(where.state())) : common;
                common.retainAll(actor.inputs(where.state()));
            }
        }
        return common == null ? Set.of() : common;
    }

    /** The transitions that were taken on every path, supposing that an actor which may be resting is. */
    public BitSet certain() {
        boolean anyRests = !resting().isEmpty();
        return intersection(where -> !anyRests || rests(where));
    }

    private BitSet intersection(Predicate<Possibility> counted) {
        BitSet common = new BitSet();
        common.set(0, actor.transitions().size());
        possible.forEach((where, taken) -> {
            if (counted.test(where)) {
                common.and(taken);
            }
        });
        return common;
    }

    private boolean rests(Possibility where) {
        return where.read() == sent.size() && actor.rests(where.state());
    }

    private static Set<String> statesOf(Stream<Possibility> some) {
        return some.map(Possibility::state).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private Map<Possibility, BitSet> closure(Map<Possibility, BitSet> from, boolean throughOutputs) {
        Map<Possibility, BitSet> all = new LinkedHashMap<>(from);
        Deque<Possibility> open = new ArrayDeque<>(from.keySet());
        while (!open.isEmpty()) {
            Possibility where = open.remove();
            for (Transition step : unseenSteps(where, throughOutputs)) {
                Possibility next = new Possibility(step.to(), where.read() + (Actor.isInput(step) ? 1 : 0));
                if (merge(all, next, with(requireNonNull(all.get(where)), step))) {
                    open.add(next);
                }
            }
        }
        return all;
    }

    private List<Transition> unseenSteps(Possibility where, boolean throughOutputs) {
        List<Transition> steps = new ArrayList<>(actor.from(where.state()));
        steps.removeIf(step -> Actor.isInput(step) || (Actor.isOutput(step) && !throughOutputs));
        if (where.read() < sent.size()) {
            Sent next = sent.get(where.read());
            steps.addAll(actor.taking(where.state(), next.label(), next.readings()));
        }
        return steps;
    }

    /** Adds one more path to a possibility, and returns whether that changed anything. */
    private static boolean merge(Map<Possibility, BitSet> all, Possibility where, BitSet taken) {
        BitSet common = (BitSet) taken.clone();
        common.and(all.getOrDefault(where, taken));
        return !common.equals(all.put(where, common));
    }

    private BitSet with(BitSet taken, Transition step) {
        BitSet more = (BitSet) taken.clone();
        more.set(actor.number(step));
        return more;
    }
}
