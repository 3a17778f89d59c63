package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.actor.Knowledge;
import io.tightbeam.test.csp.Transition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Plans paths to uncovered transitions.
 *
 * <p>The tester picks only its own moves; the implementation picks the branch that follows. So a move is worth something
 * while a transition behind it is uncovered, and less with each try, which keeps a branch that is never taken from using
 * up the run. Where moves lead is learnt as they are made, and value iteration finds the best one to head for.
 */
final class Planner implements Explorer {
    /** The place between two connections. */
    private static final String APART = Actor.EXIT;

    private static final double DISCOUNT = 0.9;
    private static final double WORTH_OF_FIELDS = 0.5;
    private static final double WORTH_OF_COVERED = 0.05;
    private static final double PRIOR = 0.5;
    private static final int MAX_ROUNDS = 200;

    private static final class Move {
        final String label;
        final BitSet behind = new BitSet();
        final Map<String, Double> outcomes = new LinkedHashMap<>();
        int tries;

        /** How often it could not be made after all, so that it stops drawing the plan to its state. */
        int blocked;

        Move(String label) {
            this.label = label;
        }

        double prospect(Map<String, Double> values) {
            double sum = 0;
            double weights = 0;
            for (Map.Entry<String, Double> outcome : outcomes.entrySet()) {
                sum += outcome.getValue() * values.getOrDefault(outcome.getKey(), 0.0);
                weights += outcome.getValue();
            }
            return weights == 0 ? 0 : DISCOUNT * sum / weights;
        }
    }

    private final Actor actor;
    private final Random random;
    private final Predicate<String> hasNewFields;
    private final Map<String, List<Move>> moves = new LinkedHashMap<>();
    private final Move connect;
    private @Nullable Move last;

    /** Takes a test of whether a message can still add to the coverage of messages. */
    Planner(Actor actor, Random random, Predicate<String> hasNewFields) {
        this.hasNewFields = hasNewFields;
        this.actor = actor;
        this.random = random;
        this.connect = move(RESTART, List.of(), List.of(actor.process().initialState()));
        moves.put(APART, List.of(connect));
        actor.process().states().stream().filter(actor::rests).forEach(state -> moves.put(state, movesFrom(state)));
    }

    private List<Move> movesFrom(String state) {
        Map<String, List<Transition>> byLabel = actor.from(state).stream()
                .collect(Collectors.groupingBy(
                        step -> step.isHidden() ? WAIT : Actor.label(step), LinkedHashMap::new, Collectors.toList()));
        List<Move> all = new ArrayList<>();
        byLabel.forEach((label, steps) ->
                all.add(move(label, steps, steps.stream().map(Transition::to).toList())));
        all.add(move(RESTART, List.of(), List.of(APART)));
        return all;
    }

    private Move move(String label, List<Transition> first, List<String> starts) {
        Move move = new Move(label);
        first.forEach(step -> move.behind.set(actor.number(step)));
        for (String state : actor.reachable(starts, step -> !actor.rests(step.from()))) {
            if (actor.rests(state) || state.equals(APART)) {
                move.outcomes.put(state, PRIOR);
            } else {
                actor.from(state).forEach(step -> move.behind.set(actor.number(step)));
            }
        }
        return move;
    }

    @Override
    public void connected() {
        learn(Set.of(APART));
        connect.tries++;
        last = connect;
    }

    @Override
    public String decide(Knowledge knowledge, Set<String> sendable, BitSet covered) {
        Set<String> resting = knowledge.resting();
        learn(resting);
        BitSet open = (BitSet) covered.clone();
        open.flip(0, actor.transitions().size());
        Map<String, Double> values = values(open);
        List<Move> choices = new ArrayList<>();
        for (String state : resting) {
            for (Move move : moves.getOrDefault(state, List.of())) {
                if (sendable.contains(move.label) || move.label.equals(WAIT) || move.label.equals(RESTART)) {
                    choices.add(move);
                } else {
                    move.blocked++;
                }
            }
        }
        Collections.shuffle(choices, random);
        Move best = Collections.max(choices, Comparator.comparingDouble(move -> value(move, move.tries, open, values)));
        best.tries++;
        last = best;
        return best.label;
    }

    private void learn(Set<String> reached) {
        if (last != null) {
            for (String state : reached) {
                last.outcomes.merge(state, 1.0 / reached.size(), Double::sum);
            }
        }
    }

    private Map<String, Double> values(BitSet open) {
        Map<String, Double> values = new HashMap<>();
        boolean rising = true;
        for (int round = 0; round < MAX_ROUNDS && rising; round++) {
            rising = false;
            for (Map.Entry<String, List<Move>> place : moves.entrySet()) {
                double best = place.getValue().stream()
                        .mapToDouble(move -> value(move, move.tries + move.blocked, open, values))
                        .max()
                        .orElse(0);
                rising |= best > 1.001 * values.getOrDefault(place.getKey(), 0.0);
                values.put(place.getKey(), best);
            }
        }
        return values;
    }

    private double value(Move move, int tries, BitSet open, Map<String, Double> values) {
        double worth =
                move.behind.intersects(open) ? 1 : hasNewFields.test(move.label) ? WORTH_OF_FIELDS : WORTH_OF_COVERED;
        return Math.max(move.behind.isEmpty() ? 0 : worth / Math.pow(1 + tries, 2), move.prospect(values));
    }
}
