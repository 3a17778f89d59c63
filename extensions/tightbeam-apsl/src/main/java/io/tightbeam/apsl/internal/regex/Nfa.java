package io.tightbeam.apsl.internal.regex;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Several patterns as one nondeterministic automaton, by Thompson's construction. */
final class Nfa {
    private static final int MAX_WORK = 50_000;

    /** Bounding the states of both automata still leaves their product, which is minutes of work. */
    private static final int MAX_VISITS = 10_000_000;

    /** About how many bits of a set can be passed over in the time of one visit. */
    private static final int BITS_PER_VISIT = 512;

    /** Reads one of {@code chars}, or nothing if there are none, and goes on to any of {@code next}. */
    private record State(Node.@Nullable Chars chars, List<Integer> next) {}

    private final List<State> states = new ArrayList<>();
    private final List<Integer> starts = new ArrayList<>();
    private final Set<Integer> cuts = new TreeSet<>(List.of(0));
    private int work;
    private long visits;

    /** Adds a pattern, and returns the state in which it has matched. */
    int add(Node pattern) {
        int matched = state(null, List.of());
        starts.add(build(pattern, matched));
        return matched;
    }

    /** The first code point of each run that no pattern tells apart. */
    int[] cuts() {
        return cuts.stream()
                .mapToInt(Integer::intValue)
                .filter(cut -> cut <= Character.MAX_CODE_POINT)
                .toArray();
    }

    BitSet start() {
        return closure(new ArrayDeque<>(starts));
    }

    BitSet step(BitSet from, int codePoint) {
        Deque<Integer> reached = new ArrayDeque<>();
        from.stream().mapToObj(states::get).forEach(state -> {
            visits += state.chars() == null ? 1 : state.chars().ranges().size();
            if (state.chars() != null && state.chars().contains(codePoint)) {
                reached.addAll(state.next());
            }
        });
        BitSet to = closure(reached);
        visits += 1 + to.cardinality() + (from.length() + to.length()) / BITS_PER_VISIT;
        if (visits > MAX_VISITS) {
            throw Language.tooComplex();
        }
        return to;
    }

    private BitSet closure(Deque<Integer> open) {
        BitSet seen = new BitSet();
        while (!open.isEmpty()) {
            int number = open.pop();
            if (!seen.get(number) && states.get(number).chars() == null) {
                open.addAll(states.get(number).next());
            }
            seen.set(number);
        }
        return seen;
    }

    private int build(Node node, int next) {
        if (++work > MAX_WORK) {
            throw Language.tooComplex();
        }
        if (node instanceof Node.Chars chars) {
            chars.ranges().forEach(range -> cuts.addAll(List.of(range.first(), range.last() + 1)));
            return state(chars, List.of(next));
        } else if (node instanceof Node.Choice choice) {
            return state(
                    null,
                    choice.alternatives().stream()
                            .map(alternative -> build(alternative, next))
                            .toList());
        } else if (node instanceof Node.Repeat repeat) {
            return repeat(repeat, next);
        }
        List<Node> parts = ((Node.Sequence) node).parts();
        int start = next;
        for (int i = parts.size() - 1; i >= 0; i--) {
            start = build(parts.get(i), start);
        }
        return start;
    }

    private int repeat(Node.Repeat repeat, int next) {
        int start = next;
        if (repeat.max() == Node.UNBOUNDED) {
            List<Integer> ways = new ArrayList<>(List.of(next));
            start = state(null, ways);
            ways.add(build(repeat.body(), start));
        }
        for (int i = repeat.min(); i < repeat.max(); i++) {
            start = state(null, List.of(build(repeat.body(), start), next));
        }
        for (int i = 0; i < repeat.min(); i++) {
            start = build(repeat.body(), start);
        }
        return start;
    }

    private int state(Node.@Nullable Chars chars, List<Integer> next) {
        states.add(new State(chars, next));
        return states.size() - 1;
    }
}
