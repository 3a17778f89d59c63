package io.tightbeam.apsl.internal.compile;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.syntax.AislParser;
import io.tightbeam.apsl.internal.syntax.Position;
import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.csp.Declaration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.antlr.v4.runtime.Token;

/** Derives the transition system of one actor. Each {@code send} gets a state of its own to start from. */
final class ActorCompiler {
    private static final int MAX_TRANSITIONS = 20_000;

    private final AislParser.ActorContext actor;
    private final Set<String> messages;
    private final Declaration process;
    private final Map<String, AislParser.DeclaredContext> states = new LinkedHashMap<>();
    private final Map<String, Set<String>> triggers = new LinkedHashMap<>();
    private final Map<String, Integer> branches = new HashMap<>();
    private int transitions;

    ActorCompiler(AislParser.ActorContext actor, Set<String> messages) {
        this.actor = actor;
        this.messages = messages;
        this.process = CspProcess.named(actor.NAME().getText());
    }

    Actor compile() {
        String initial = declareStates();
        process.initial(initial);
        requireReachable(initial);
        states.forEach(this::addEvents);
        Set<String> ignored = actor.ignoring().stream()
                .flatMap(list -> list.NAME().stream())
                .map(name -> message(name.getSymbol()))
                .collect(Collectors.toCollection(LinkedHashSet::new));
        return new Actor(process.build(), triggers, ignored);
    }

    private String declareStates() {
        String initial = null;
        for (AislParser.DeclaredContext state : actor.declared()) {
            String name = state.NAME().getText();
            if (states.put(name, state) != null) {
                throw Position.of(state.NAME().getSymbol()).error(name + " is declared twice; expected a new name");
            }
            if (state.init != null && initial != null) {
                throw Position.of(state.init).error(initial + " is the init state already; expected only one");
            }
            initial = state.init == null ? initial : name;
        }
        if (initial == null) {
            throw Position.of(actor.NAME().getSymbol())
                    .error("No state is the first; expected 'init' before one of them");
        }
        return initial;
    }

    private void requireReachable(String initial) {
        Map<String, AislParser.DeclaredContext> unreached = new LinkedHashMap<>(states);
        Deque<String> open = new ArrayDeque<>(List.of(initial));
        while (!open.isEmpty()) {
            String name = open.remove();
            AislParser.DeclaredContext state = unreached.remove(name);
            if (state != null) {
                state.event().forEach(event -> event.branch().forEach(branch -> open.add(target(name, branch))));
            }
        }
        if (!unreached.isEmpty()) {
            Token name = unreached.values().iterator().next().NAME().getSymbol();
            throw Position.of(name)
                    .error(name.getText() + " cannot be reached from " + initial
                            + "; expected a 'next' that leads to it");
        }
    }

    private void addEvents(String name, AislParser.DeclaredContext state) {
        Set<String> explicit = new LinkedHashSet<>();
        triggers.put(name, explicit);
        state.event().stream()
                .filter(event -> event.getStart().getText().equals("on"))
                .forEach(event -> explicit.add(
                        event.trigger.getType() == AislParser.NAME ? message(event.trigger) : Actor.INVALID));
        for (AislParser.EventContext event : state.event()) {
            String trigger = event.trigger.getText();
            if (trigger.equals(Actor.ANYTIME)) {
                process.hidden(Actor.ANYTIME);
                addBranches(name, trigger, Actor.ANYTIME, event);
                continue;
            }
            process.terminal(name);
            Stream<String> labels = trigger.equals("otherwise")
                    ? Stream.concat(messages.stream(), Stream.of(Actor.INVALID))
                            .filter(label -> !explicit.contains(label))
                    : Stream.of(trigger);
            labels.forEach(label -> addBranches(name, label, Actor.input(label), event));
        }
        if (state.event().isEmpty()) {
            process.terminal(name);
        }
    }

    private void addBranches(String state, String trigger, String first, AislParser.EventContext event) {
        for (AislParser.BranchContext branch : event.branch()) {
            String stem = state + "/" + trigger;
            int number = branches.merge(stem, 1, Integer::sum);
            String from = state;
            String label = first;
            for (int i = 0; i < branch.sent.size(); i++) {
                String between = stem + "/" + number + (i == 0 ? "" : "." + (i + 1));
                process.on(from, label, between);
                from = between;
                label = Actor.output(message(branch.sent.get(i)));
            }
            String target = target(state, branch);
            process.on(from, label, target);
            if (target.equals(Actor.EXIT)) {
                process.terminal(target);
            }
            transitions += 1 + branch.sent.size();
            if (transitions > MAX_TRANSITIONS) {
                throw Position.of(branch.getStart())
                        .error("The actor is too large; expected at most " + MAX_TRANSITIONS + " transitions");
            }
        }
    }

    private String target(String state, AislParser.BranchContext branch) {
        String target = branch.target.getText();
        if (branch.target.getType() == AislParser.NAME && !states.containsKey(target)) {
            throw Position.of(branch.target).unknown("state", target, states.keySet());
        }
        return target.equals("continue") ? state : target;
    }

    private String message(Token name) {
        if (!messages.contains(name.getText())) {
            throw Position.of(name).unknown("message", name.getText(), messages);
        }
        return name.getText();
    }
}
