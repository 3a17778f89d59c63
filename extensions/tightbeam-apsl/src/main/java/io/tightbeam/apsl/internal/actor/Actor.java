package io.tightbeam.apsl.internal.actor;

import static java.util.Objects.requireNonNull;

import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.csp.Transition;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A compiled actor: a process whose events are {@code ?Message}, {@code !Message} and the hidden {@code anytime}. A state
 * with no input leaves its input queued until the actor has moved on.
 */
public final class Actor {
    public static final String ANYTIME = "anytime";
    public static final String INVALID = "invalid";
    public static final String EXIT = "quit";

    private final CspProcess process;
    private final Map<String, Set<String>> triggers;
    private final Set<String> ignored;
    private final List<Transition> transitions;
    private final IdentityHashMap<Transition, Integer> numbers = new IdentityHashMap<>();
    private final Map<String, Set<String>> inputs = new HashMap<>();
    private final Set<String> resting = new HashSet<>();
    private final Set<String> afterAnytime = new HashSet<>();
    private final Set<String> volunteering = new HashSet<>();

    /** Takes the process, the messages that each declared state names after {@code on}, and those to be ignored. */
    public Actor(CspProcess process, Map<String, Set<String>> triggers, Set<String> ignored) {
        this.process = process;
        this.triggers = triggers;
        this.ignored = ignored;
        this.transitions =
                process.states().stream().flatMap(state -> from(state).stream()).toList();
        transitions.forEach(transition -> numbers.put(transition, numbers.size()));
        process.states()
                .forEach(state -> inputs.put(state, labels(from(state).stream().filter(Actor::isInput))));
        transitions.stream()
                .filter(step -> step.isHidden() && !isNamed(step.to()))
                .forEach(step -> afterAnytime.add(step.to()));
        for (String state : triggers.keySet()) {
            if (listens(state)) {
                from(state).stream()
                        .filter(step -> step.isHidden() && !isNamed(step.to()))
                        .forEach(step -> volunteering.add(step.to()));
            }
            if (listens(state)
                    || reachable(List.of(state), Transition::isHidden).stream().allMatch(this::isIdle)) {
                resting.add(state);
            }
        }
    }

    private boolean isIdle(String state) {
        return !state.equals(EXIT) && !listens(state) && from(state).stream().allMatch(Transition::isHidden);
    }

    public static String input(String message) {
        return "?" + message;
    }

    public static String output(String message) {
        return "!" + message;
    }

    public static boolean isInput(Transition transition) {
        return transition.event().startsWith("?");
    }

    public static boolean isOutput(Transition transition) {
        return transition.event().startsWith("!");
    }

    public static String label(Transition transition) {
        return transition.isHidden() ? ANYTIME : transition.event().substring(1);
    }

    public static Set<String> labels(Stream<Transition> transitions) {
        return transitions.map(Actor::label).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    public CspProcess process() {
        return process;
    }

    public List<Transition> transitions() {
        return transitions;
    }

    /** The place of a transition in {@link #transitions()}. */
    public int number(Transition transition) {
        return requireNonNull(numbers.get(transition));
    }

    public List<Transition> from(String state) {
        return state.equals(EXIT) ? List.of() : process.transitionsFrom(state);
    }

    /** Whether the state stands in the file, or is the exit, rather than lying between two sends. */
    public boolean isNamed(String state) {
        return triggers.containsKey(state) || state.equals(EXIT);
    }

    /**
     * Whether an output that reads as each of {@code readings} leaves the actor in this state: one is ignored, and the
     * state has no use for any.
     */
    boolean ignores(String state, Set<String> readings) {
        // The state before an anytime event answers for the one after it, which can be reached from there again.
        return !Collections.disjoint(readings, ignored)
                && !afterAnytime.contains(state)
                && reachable(List.of(state), Transition::isHidden).stream()
                        .flatMap(near -> from(near).stream())
                        .noneMatch(step -> isOutput(step) && readings.contains(label(step)));
    }

    /** Whether this state lies before the first send of an anytime event that the actor need not have taken. */
    boolean volunteers(String state) {
        return volunteering.contains(state);
    }

    /** The messages that the actor may send at any moment, to no effect. */
    public Set<String> ignored() {
        return ignored;
    }

    /** The messages that some state names after {@code on}. */
    public Set<String> triggers() {
        return triggers.values().stream()
                .flatMap(Set::stream)
                .filter(label -> !label.equals(INVALID))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    public Set<String> triggers(String state) {
        return triggers.getOrDefault(state, Set.of());
    }

    public Set<String> inputs(String state) {
        return inputs.getOrDefault(state, Set.of());
    }

    public boolean listens(String state) {
        return !inputs(state).isEmpty();
    }

    /** Whether the actor may stay silent here for good. */
    public boolean rests(String state) {
        return resting.contains(state);
    }

    /** The ways to take bytes that were made as {@code label} and that read as each of {@code readings}. */
    List<Transition> taking(String state, String label, Set<String> readings) {
        Set<String> named = readings.stream().filter(triggers(state)::contains).collect(Collectors.toSet());
        Set<String> taken = named.isEmpty() ? Set.of(label) : named;
        return from(state).stream()
                .filter(step -> isInput(step) && taken.contains(label(step)))
                .toList();
    }

    /** The states that {@code allowed} transitions lead to from {@code starts}, those included. */
    public Set<String> reachable(Collection<String> starts, Predicate<Transition> allowed) {
        Set<String> seen = new LinkedHashSet<>(starts);
        Deque<String> open = new ArrayDeque<>(seen);
        while (!open.isEmpty()) {
            for (Transition step : from(open.remove())) {
                if (allowed.test(step) && seen.add(step.to())) {
                    open.add(step.to());
                }
            }
        }
        return seen;
    }
}
