package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.actor.Knowledge;
import io.tightbeam.test.csp.Transition;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** Sends a message that leads to an unvisited state if there is one, and any other if not. It looks no further. */
final class GreedyWalk implements Explorer {
    private final Actor actor;
    private final Random random;
    private final Set<String> visited = new HashSet<>();

    GreedyWalk(Actor actor, Random random) {
        this.actor = actor;
        this.random = random;
    }

    @Override
    public String decide(Knowledge knowledge, Set<String> sendable, BitSet covered) {
        visited.addAll(knowledge.states());
        List<Transition> steps = knowledge.resting().stream()
                .flatMap(state -> actor.from(state).stream())
                .filter(step -> Actor.isInput(step) && sendable.contains(Actor.label(step)))
                .toList();
        if (steps.isEmpty()) {
            return WAIT;
        }
        List<Transition> fresh =
                steps.stream().filter(step -> !visited.contains(step.to())).toList();
        List<Transition> choices = fresh.isEmpty() ? steps : fresh;
        String label = Actor.label(choices.get(random.nextInt(choices.size())));
        steps.stream().filter(step -> Actor.label(step).equals(label)).forEach(step -> visited.add(step.to()));
        return label;
    }
}
